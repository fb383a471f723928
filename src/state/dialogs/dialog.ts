import type { Intent } from '../../plan/intent.ts';
import type { Controls } from '../controls.ts';
import type { ScreenState } from '../screen-state.ts';
import type { TextField } from '../text-field.ts';
import type { FieldLine, Line } from '../view/line.ts';

export interface Binding {
  readonly keys: readonly string[];
  /** Its words in the hint line. */
  readonly hint?: string;
  readonly run: (controls: Controls) => void;
}

export interface Panel {
  readonly title: string;
  /** Lines that stay in place above the body. */
  readonly head?: readonly (Line | FieldLine)[];
  readonly body: readonly Line[];
  /** The body is a menu with one line chosen, not text that scrolls. */
  readonly isMenu?: boolean;
}

/**
 * Something that takes the keys away from the list. It never changes: a key that edits it shows a
 * new one. Esc closes it, and the movement keys scroll it, unless a binding says otherwise.
 */
export interface Dialog {
  /** Without a panel, the list stays on screen. */
  readonly panel?: (state: ScreenState) => Panel;
  readonly bindings: (state: ScreenState) => readonly Binding[];
  /** The field that typing goes to. */
  readonly input?: {
    readonly field: TextField;
    readonly change: (controls: Controls, field: TextField) => void;
  };
  /** What it says about Esc. Default: "close". */
  readonly escapeHint?: string;
  /** The plan that it asks about. Keys count only if they came after this plan was drawn. */
  readonly plan?: object;
  /** It lists the commits that only the ref under the cursor has. */
  readonly wantsCommits?: boolean;
}

export type Propose = (controls: Controls, intent: Intent, back?: Dialog) => void;

/** Remembers the last result, for lines that take long to lay out and are asked for on each key. */
export function remembering<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  let last: { key: Key; value: Value } | undefined;

  return (key) => {
    if (!last || last.key !== key) last = { key, value: compute(key) };

    return last.value;
  };
}

export function chosen<Item>(items: readonly Item[], { position }: ScreenState): Item | undefined {
  return items[Math.min(position, items.length - 1)];
}
