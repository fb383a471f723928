import { span, type Line } from '../../src/display/span.ts';
import type { Exclusion } from '../../src/engine/query/query.ts';
import { show } from '../../src/state/controls.ts';
import { addExclusions } from '../../src/state/dialogs/exclusions.ts';
import type { FieldState } from '../../src/state/input/text-field.ts';
import type { ScreenState } from '../../src/state/screen-state.ts';
import { display } from '../../src/text/printable.ts';
import { useScreen } from '../hooks.ts';
import { Row, Spans } from '../text.tsx';
import { Menu, Panel, Prompt } from './panel.tsx';

function lineOf({ glob, isOn }: Exclusion, { repo }: ScreenState): Line {
  return [
    isOn ? span('[x] ', 'accent') : span('[ ] ', 'muted'),
    span(display(glob)),
    span(repo.snapshot.settings.exclude.includes(glob) ? '  saved' : '', 'muted'),
  ];
}

export function Exclusions({ state }: { state: ScreenState }) {
  return (
    <Panel title="Exclusions" isMenu>
      <Menu items={state.query.exclusions} lineOf={(exclusion) => lineOf(exclusion, state)} />
    </Panel>
  );
}

export function NewExclusion({ field, state }: { field: FieldState; state: ScreenState }) {
  const { store } = useScreen();

  const head = (
    <Prompt
      label="hide  "
      placeholder="a glob, such as inactive-* or refs/pull/"
      field={field}
      onChange={(edited) => show(store, { kind: 'new exclusion', field: edited })}
      onSubmit={() => addExclusions(store, field)}
    />
  );

  return (
    <Panel title="Exclusions" head={head}>
      {state.query.exclusions.map((exclusion, index) => (
        <Row key={index} indent={3}>
          <Spans spans={lineOf(exclusion, state)} width={state.size.columns - 3} />
        </Row>
      ))}
    </Panel>
  );
}
