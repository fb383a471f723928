import type { ListAction } from '../actions.ts';
import { show } from '../controls.ts';
import { labelOfKey } from '../keymap.ts';
import type { ScreenState } from '../screen-state.ts';
import { labelled } from '../view/entries.ts';
import { padded, span, type Line } from '../view/line.ts';
import type { Dialog } from './dialog.ts';
import { PLAN_KEYS } from './plan.ts';

export const ACTION_GROUPS = ['Move', 'Find', 'Mark', 'Change', 'Other'] as const;

const TWO_COLUMNS_FROM = 140;

export const QUERY_HELP = [
  ['auth log', 'fuzzy words; a capital makes case count'],
  ["'auth", 'exactly this text'],
  ['inactive-*', 'a glob'],
  ['!term', 'the opposite of any term'],
  ['is:landed', 'also branch, remote, tag, root, archived, gone, protected, broken'],
  ['merged:REV', 'also no-merged:, contains:, no-contains:, points-at:'],
  ['author:me', 'or part of a name or address'],
  ['age:>90d', 'in m, h, d, w, mo or y'],
  ['sort:-name', 'a column, or any sort key of git'],
] as const;

const MARKER_HELP = [
  ['*', 'checked out here'],
  ['+', 'checked out in another worktree'],
  ['±BASE', 'commits ahead of and behind the base'],
  ['2 unique', 'not landed, and no other ref has these commits'],
] as const;

function bodyOf(actions: readonly ListAction[], { keymap, size }: ScreenState): Line[] {
  const keysOf = (id: string) => keymap.get(id)!.map(labelOfKey).join(' ');
  const sections: (readonly [string, readonly (readonly [string, string])[]])[] = [
    ...ACTION_GROUPS.map(
      (group) =>
        [
          group,
          actions
            .filter((action) => action.group === group)
            .map(({ id, help }) => [keysOf(id), help] as const),
        ] as const,
    ),
    ['In a plan', PLAN_KEYS.map(([key, help]) => [labelOfKey(key), help])],
    ['In a query', QUERY_HELP],
    ['In the list', MARKER_HELP],
  ];

  const layOut = (some: typeof sections, width: number) =>
    some.flatMap(([title, rows], index) => [
      ...(index > 0 ? [[]] : []),
      [span(` ${title}`, 'strong')],
      ...rows.flatMap(([term, text]) => labelled(span(`  ${term}`, 'accent'), text, width)),
    ]);
  if (size.columns < TWO_COLUMNS_FROM) return layOut(sections, size.columns);

  const width = Math.floor(size.columns / 2);
  const [left, right] = [layOut(sections.slice(0, 4), width), layOut(sections.slice(4), width)];

  return Array.from({ length: Math.max(left.length, right.length) }, (_, row) => [
    ...padded(left[row] ?? [], width),
    ...(right[row] ?? []),
  ]);
}

export function helpDialog(actions: readonly ListAction[]): Dialog {
  return {
    panel: (state) => ({ title: 'Help', body: bodyOf(actions, state) }),
    bindings: () => [{ keys: ['?', 'enter'], run: (controls) => show(controls, null) }],
  };
}
