export type Input =
  /** `key` is one character, or a name such as `up`, `enter`, `ctrl-w` or `alt-b`. */
  | { readonly type: 'key'; readonly key: string }
  | { readonly type: 'paste'; readonly text: string }
  | { readonly type: 'wheel'; readonly direction: 1 | -1 }
  /** Counted from zero. */
  | { readonly type: 'click'; readonly column: number; readonly row: number };

/** What a component is given: input that only makes sense with the layout at hand. */
export type ViewEvent = Input | { readonly type: 'scroll'; readonly by: number };

const KEY_NAMES = [
  'enter',
  'tab',
  'shift-tab',
  'space',
  'backspace',
  'delete',
  'escape',
  'up',
  'down',
  'left',
  'right',
  'home',
  'end',
  'pageup',
  'pagedown',
] as const;

export type KeyName = (typeof KEY_NAMES)[number];

export function isKeyName(name: string): boolean {
  return KEY_NAMES.some((known) => known === name) || /^(?:[^\p{C}\s]|ctrl-[a-z])$/u.test(name);
}

export function keyOf(event: ViewEvent): string | undefined {
  return event.type === 'key' ? event.key : undefined;
}

/** The text that a key types, if any. */
export function textOf(event: ViewEvent): string | undefined {
  if (event.type === 'paste') return event.text;
  if (event.type !== 'key') return undefined;
  if (event.key === 'space') return ' ';

  return /^.$/su.test(event.key) ? event.key : undefined;
}
