import { ACTIONS, whyUnavailable } from '../actions.ts';
import { workInFront, type Busy, type ScreenState } from '../screen-state.ts';
import { dialogHintLines, hintOf } from './dialog-hints.ts';
import { cutEnd, span, widthOfLine, type Line } from './line.ts';

/** The hints that stay when others make way. */
const ESSENTIALS = { manage: ['help', 'quit'], pick: ['details', 'back', 'help'] };

function busyLine({ label, canCancel }: Busy, width: number): Line {
  const cancel = canCancel ? [span(' '), ...hintOf('escape', 'cancel')] : [];

  return [...cutEnd([span(` ${label}`)], width - widthOfLine(cancel)), ...cancel];
}

/** The keys that apply now, as many as fit; help has the rest. */
function listHintLine(state: ScreenState): Line {
  const { keymap, purpose, size } = state;
  const hints = ACTIONS.flatMap((action) => {
    const key = keymap.get(action.id)?.[0];
    const text = !whyUnavailable(action, state) && action.hint?.(state);

    return key !== undefined && text
      ? { line: hintOf(key, text), isEssential: ESSENTIALS[purpose].includes(action.id) }
      : [];
  });
  const joined = () => hints.flatMap(({ line }) => line);

  while (widthOfLine(joined()) > size.columns && hints.some(({ isEssential }) => !isEssential)) {
    hints.splice(
      hints.findLastIndex(({ isEssential }) => !isEssential),
      1,
    );
  }

  return joined();
}

export function hintLinesOf(state: ScreenState): Line[] {
  const { dialog, size } = state;
  const busy = workInFront(state);
  if (busy) return [busyLine(busy, size.columns)];

  return dialog ? dialogHintLines(dialog, state) : [listHintLine(state)];
}
