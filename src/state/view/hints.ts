import { ACTIONS, whyUnavailable } from '../actions.ts';
import { labelOfKey } from '../keymap.ts';
import type { ScreenState } from '../screen-state.ts';
import { cutEnd, joined, span, widthOfLine, type Line } from './line.ts';

interface Hint {
  readonly key: string | undefined;
  readonly text: string | false | undefined;
  /** It stays when others make way. */
  readonly isEssential: boolean;
}

function hintsOf(state: ScreenState): Hint[] {
  const { dialog, keymap, purpose } = state;

  if (dialog) {
    return [
      ...dialog
        .bindings(state)
        .map(({ keys, hint }) => ({ key: keys[0], text: hint, isEssential: false })),
      { key: 'escape', text: dialog.escapeHint ?? 'close', isEssential: true },
    ];
  }

  const essentials = purpose === 'pick' ? ['details', 'back', 'help'] : ['help', 'quit'];

  return ACTIONS.map((action) => ({
    key: keymap.get(action.id)?.[0],
    text: action.hint && !whyUnavailable(action, state) && action.hint(state),
    isEssential: essentials.includes(action.id),
  }));
}

/** The keys that apply now, as many as fit; help has the rest. */
export function hintLineOf(state: ScreenState): Line {
  const { busy, size } = state;

  if (busy) {
    const cancel = busy.canCancel ? [span('  esc', 'accent'), span(' cancel', 'muted')] : [];

    return [...cutEnd([span(` ${busy.label}`)], size.columns - widthOfLine(cancel) - 1), ...cancel];
  }

  const hints = hintsOf(state).filter(({ key, text }) => key !== undefined && text);
  const lineOf = () => [
    span(' '),
    ...joined(
      hints.map(({ key, text }) => [span(labelOfKey(key!), 'accent'), span(` ${text}`, 'muted')]),
      span('  '),
    ),
  ];

  while (widthOfLine(lineOf()) >= size.columns && hints.some(({ isEssential }) => !isEssential)) {
    hints.splice(
      hints.findLastIndex(({ isEssential }) => !isEssential),
      1,
    );
  }

  return lineOf();
}
