import type { Dialog } from '../dialogs/dialog.ts';
import { labelOfKey } from '../keymap.ts';
import type { ScreenState } from '../screen-state.ts';
import { span, widthOfLine, type Line, type Span } from './line.ts';

export function hintOf(key: string, text: string): Line {
  return [span(` ${labelOfKey(key)}`, 'accent'), span(` ${text} `, 'muted')];
}

/** Every key of a dialog, on as many lines as that takes, since help cannot be opened from there. */
export function dialogHintLines(dialog: Dialog, state: ScreenState): Line[] {
  const hints = dialog
    .bindings(state)
    .flatMap(({ keys, hint }) => (hint ? [hintOf(keys[0]!, hint)] : []));
  const lines: Span[][] = [];

  for (const hint of [...hints, hintOf('escape', dialog.escapeHint ?? 'close')]) {
    const last = lines.at(-1);

    if (last && widthOfLine([...last, ...hint]) <= state.size.columns) last.push(...hint);
    else lines.push([...hint]);
  }

  return lines;
}
