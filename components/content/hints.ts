import { span, widthOfLine, type Line } from '../../src/display/span.ts';
import { ACTIONS, whyUnavailable } from '../../src/state/actions.ts';
import type { Dialog } from '../../src/state/dialogs/dialog.ts';
import { keysOf } from '../../src/state/dialogs/keys.ts';
import { labelOfKey } from '../../src/state/input/keymap.ts';
import type { ScreenState } from '../../src/state/screen-state.ts';

/** The hints that stay when others make way. */
const ESSENTIALS = { manage: ['help', 'quit'], pick: ['details', 'back', 'help'] };

export function hintOf(key: string, text: string): Line {
  return [span(` ${labelOfKey(key)}`, 'accent'), span(` ${text} `, 'muted')];
}

/** The keys that apply now, as many as fit on a line; help has the rest. */
export function listHintsOf(state: ScreenState): Line[] {
  const { keymap, purpose, size } = state;
  const hints = ACTIONS.flatMap((action) => {
    const key = keymap.get(action.id)?.[0];
    const text = !whyUnavailable(action, state) && action.hint?.(state);

    return key !== undefined && text
      ? { line: hintOf(key, text), isEssential: ESSENTIALS[purpose].includes(action.id) }
      : [];
  });

  while (widthOfLine(hints.flatMap(({ line }) => line)) > size.columns) {
    const last = hints.findLastIndex(({ isEssential }) => !isEssential);
    if (last < 0) break;

    hints.splice(last, 1);
  }

  return hints.map(({ line }) => line);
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
