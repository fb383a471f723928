import { useMemo } from 'react';
import { span } from '../../src/display/span.ts';
import type { ReadonlyRepoView } from '../../src/engine/readonly-repo-view.ts';
import { show } from '../../src/state/controls.ts';
import { baseChoices, chooseBase } from '../../src/state/dialogs/base.ts';
import { textIn, type FieldState } from '../../src/state/input/text-field.ts';
import { useScreen } from '../hooks.ts';
import { Menu, Panel, Prompt } from './panel.tsx';

export function Base({ field, repo }: { field: FieldState; repo: ReadonlyRepoView }) {
  const { store } = useScreen();
  const typed = textIn(field).trim();
  const choices = useMemo(() => baseChoices(typed, repo), [typed, repo]);

  const head = (
    <Prompt
      label="base  "
      placeholder="a branch, a tag or any revision"
      field={field}
      onChange={(edited) => show(store, { kind: 'base', field: edited })}
      onSubmit={() => chooseBase(store, choices)}
    />
  );

  return (
    <Panel title={`Choose the base (now ${repo.snapshot.base.label})`} head={head} isMenu>
      <Menu
        items={choices}
        lineOf={({ kind, label }) => [span(kind.padEnd(10), 'muted'), span(label)]}
      />
    </Panel>
  );
}
