import { span, widthOfLine, type Line } from '../../src/display/span.ts';
import { ACTIONS, whyUnavailable } from '../../src/state/actions.ts';
import type { Dialog } from '../../src/state/dialogs/dialog.ts';
import { keysOf } from '../../src/state/dialogs/keys.ts';
import { labelOfKey } from '../../src/state/input/keymap.ts';
import type { ScreenState } from '../../src/state/screen-state.ts';
import { ownActionsOf } from '../../src/state/sources/source-actions.ts';

/** Where the line is too short, these stay longest, the first ones most of all. */
const MOST_WANTED = {
  manage: ['help', 'quit', 'mark-range', 'search', 'mark', 'delete', 'clean', 'switch'],
  pick: ['help', 'details', 'back', 'mark-range', 'search', 'mark'],
};
const NEXT_WANTED = [
  'mark-all',
  'fold',
  'unfold',
  'fast-forward',
  'undo',
  'fetch',
  'details',
  'rename',
  'archive',
  'back',
  'tree',
];

export function hintOf(key: string, text: string): Line {
  return [span(` ${labelOfKey(key)}`, 'accent'), span(` ${text} `, 'muted')];
}

/** The keys that apply now, as many as fit on a line; help has the rest. */
export function listHintsOf(state: ScreenState): Line[] {
  const { keymap, purpose, size } = state;
  const hints = ACTIONS.flatMap((action) => {
    const key = keymap.get(action.id)?.[0];
    const text = !whyUnavailable(action, state) && action.hint?.(state);

    return key !== undefined && text ? { line: hintOf(key, text), id: action.id } : [];
  });
  const order = [
    'help',
    ...ownActionsOf(state),
    ...MOST_WANTED[purpose],
    ...NEXT_WANTED,
    ...hints.map(({ id }) => id),
  ];
  const shown = new Set<string>();
  let room = size.columns;

  for (const { id, line } of hints.toSorted(
    (left, right) => order.indexOf(left.id) - order.indexOf(right.id),
  )) {
    if (widthOfLine(line) > room) continue;

    shown.add(id);
    room -= widthOfLine(line);
  }

  return hints.filter(({ id }) => shown.has(id)).map(({ line }) => line);
}

/** Every key of a dialog, since help cannot be opened from there. */
export function dialogHintsOf(dialog: Dialog, state: ScreenState): Line[] {
  const { bindings, submitHint, escapeHint = 'close' } = keysOf(dialog, state);

  return [
    ...(submitHint ? [hintOf('enter', submitHint)] : []),
    ...bindings.flatMap(({ keys, hint }) => (hint ? [hintOf(keys[0]!, hint)] : [])),
    hintOf('escape', escapeHint),
  ];
}
