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
import { chosen } from '../screen-state.ts';

const MOST_CHOICES = 200;

export interface BaseChoice {
  readonly revision: Bytes;
  readonly kind: string;
  readonly label: string;
}

export function baseChoices(
  typed: string,
  { snapshot, protection }: ReadonlyRepoView,
): BaseChoice[] {
  const refs = [BRANCHES, REMOTES, TAGS].flatMap((prefix) => refsUnder(snapshot.refs, prefix));
  const exact = expansionsOf(toBytes(typed)).flatMap((name) => lookUp(snapshot, name) ?? []);

  // With nothing typed, the protected branches are the likely ones.
  const likely = typed === '' ? refs.filter(({ name }) => protection(name)) : exact;
  const others = typed === '' ? refs : new FuzzySearch(refs).find([typed]);
  const found = [...new Set([...likely, ...others.slice(0, MOST_CHOICES)])].filter(
    ({ oid }) => oid !== null,
  );

  const choices = found.map(({ name }) => ({
    revision: name,
    kind: kindOf(name),
    label: displayName(name),
  }));
  if (typed === '' || exact.length > 0) return choices;

  return [...choices, { revision: toBytes(typed), kind: 'revision', label: printable(typed) }];
}

export function chooseBase(controls: Controls, choices: readonly BaseChoice[]): void {
  const choice = chosen(choices, controls.state);
  if (!choice) return;

  controls.work({ label: 'Changing the base', canCancel: false }, async () => {
    await controls.refresh({ base: choice.revision });
    show(controls, null);
  });
}
