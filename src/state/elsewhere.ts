// The offer to go to where a query matches, when it matches nothing in the list.
import type { FoundPlace } from '../load/elsewhere.ts';
import { show, type Controls } from './controls.ts';
import { textOf } from './input/input.ts';
import { editFor } from './input/text-field.ts';
import { tabsOf, type ScreenState } from './screen-state.ts';

export function hasNoMatch({ list, query }: ScreenState): boolean {
  const isSure = !list.source && !list.isPending && list.problems.length === 0;

  return isSure && list.realCount === 0 && query.text.trim() !== '';
}

export function offerOf(state: ScreenState): readonly FoundPlace[] {
  return state.elsewhere?.query === state.query && hasNoMatch(state) ? state.elsewhere.places : [];
}

/** The keys for going there that the query line has no use for. */
export function offerKeysInField({ keymap }: ScreenState): string[] {
  const isFree = (key: string) =>
    key !== 'enter' && textOf({ type: 'key', key }) === undefined && !editFor(key);

  return keymap.get('go-to-match')?.filter(isFree) ?? [];
}

export function goElsewhere(controls: Controls): void {
  const [place] = offerOf(controls.state);
  if (!place) return;

  const { changes } = place;
  const index = tabsOf(controls.state).findIndex(
    ({ scope, source }) => scope === changes.scope && !source,
  );

  show(controls, null);
  controls.dispatch({ type: 'keep query' });
  if (index >= 0) controls.dispatch({ type: 'tab', index });
  controls.dispatch({ type: 'query', changes });
}
