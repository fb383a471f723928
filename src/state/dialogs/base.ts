import { FuzzySearch } from '../../engine/query/fuzzy.ts';
import type { ReadonlyRepoView } from '../../engine/readonly-repo-view.ts';
import {
  BRANCHES,
  displayName,
  expansionsOf,
  kindOf,
  refsUnder,
  REMOTES,
  TAGS,
} from '../../model/ref.ts';
import { lookUp } from '../../model/snapshot.ts';
import { toBytes, type Bytes } from '../../text/bytes.ts';
import { printable } from '../../text/printable.ts';
import { show, type Controls } from '../controls.ts';
import { textIn, type TextField } from '../text-field.ts';
import { span, type Line } from '../view/line.ts';
import { chosen, remembering, type Dialog } from './dialog.ts';

const MOST_CHOICES = 200;

interface Choice {
  readonly revision: Bytes;
  readonly line: Line;
}

function choicesFor(typed: string, { snapshot, protection }: ReadonlyRepoView): Choice[] {
  const refs = [BRANCHES, REMOTES, TAGS].flatMap((prefix) => refsUnder(snapshot.refs, prefix));
  const exact = expansionsOf(toBytes(typed)).flatMap((name) => lookUp(snapshot, name) ?? []);

  // With nothing typed, the protected branches are the likely ones.
  const likely = typed === '' ? refs.filter(({ name }) => protection(name)) : exact;
  const others = typed === '' ? refs : new FuzzySearch(refs).find([typed]);
  const found = [...new Set([...likely, ...others.slice(0, MOST_CHOICES)])].filter(
    ({ oid }) => oid !== null,
  );

  return [
    ...found.map(({ name }) => ({
      revision: name,
      line: [span(kindOf(name).padEnd(10), 'muted'), span(displayName(name))],
    })),
    ...(typed === '' || exact.length > 0
      ? []
      : [
          {
            revision: toBytes(typed),
            line: [span('revision  ', 'muted'), span(printable(typed))],
          },
        ]),
  ];
}

export function baseDialog(field: TextField): Dialog {
  const choices = remembering((repo: ReadonlyRepoView) => choicesFor(textIn(field).trim(), repo));

  function choose(controls: Controls): void {
    const choice = chosen(choices(controls.state.repo), controls.state);
    if (!choice) return;

    controls.work({ label: 'Changing the base', canCancel: false }, async () => {
      await controls.refresh({ base: choice.revision });
      show(controls, null);
    });
  }

  return {
    escapeHint: 'cancel',
    input: { field, change: (controls, next) => show(controls, baseDialog(next)) },
    panel: ({ repo }) => ({
      title: `Choose the base (now ${repo.snapshot.base.label})`,
      head: [
        {
          label: [span(' base  ', 'accent')],
          field,
          placeholder: 'a branch, a tag or any revision',
        },
      ],
      body: choices(repo).map(({ line }) => line),
      isMenu: true,
    }),
    bindings: () => [{ keys: ['enter'], hint: 'choose', run: choose }],
  };
}
