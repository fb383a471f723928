// Turns what a terminal sends into keys. One read may hold many keys, or only part of one.

export type Input =
  /** `key` is one character, or a name such as `up`, `enter`, `ctrl-w` or `alt-b`. */
  | { readonly type: 'key'; readonly key: string }
  | { readonly type: 'paste'; readonly text: string }
  | { readonly type: 'wheel'; readonly direction: 1 | -1 }
  /** Counted from zero. */
  | { readonly type: 'click'; readonly column: number; readonly row: number };

const PASTE_START = '\x1b[200~';
const PASTE_END = '\x1b[201~';

const CONTROL_KEYS: Record<string, string> = {
  '\r': 'enter',
  '\n': 'enter',
  '\t': 'tab',
  ' ': 'space',
  '\x7f': 'backspace',
  '\b': 'backspace',
  '\x1b': 'escape',
};

/** By the letter that ends a sequence, or by its number where that is `~`. */
const SEQUENCE_KEYS: Record<string, string> = {
  A: 'up',
  B: 'down',
  C: 'right',
  D: 'left',
  H: 'home',
  F: 'end',
  Z: 'shift-tab',
  1: 'home',
  3: 'delete',
  4: 'end',
  5: 'pageup',
  6: 'pagedown',
  7: 'home',
  8: 'end',
};

const NAMED_KEYS = new Set([...Object.values(CONTROL_KEYS), ...Object.values(SEQUENCE_KEYS)]);

/** A control sequence, a letter with Alt, or any one character. */
const TOKEN = /\x1b(?:\[([0-?]*)[ -/]*([@-~])|O([@-~])|([A-Za-z\x7f]))|[^]/uy;

/** An old-style mouse report, or a function key of the Linux console. Their tails look like keys. */
const IGNORED = /\x1b\[(?:M[^]{3}|\[[A-E])/y;
const UNFINISHED = /\x1b(?:\[(?:[ -?]*|M[^]{0,2}|\[)|O)?$/y;

const ESCAPE_MILLISECONDS = 25;
const PASTE_MILLISECONDS = 1000;

export function isKeyName(name: string): boolean {
  return NAMED_KEYS.has(name) || /^(?:[^\p{C}\s]|ctrl-[a-z])$/u.test(name);
}

/** The text that a key types, if any. */
export function textOf(input: Input): string | undefined {
  if (input.type === 'paste') return input.text;
  if (input.type !== 'key') return undefined;

  return input.key === 'space' ? ' ' : /^.$/su.test(input.key) ? input.key : undefined;
}

function mouseInput(parameters: string, ending: string): Input | undefined {
  const [button, column = 1, row = 1] = parameters.slice(1).split(';').map(Number);

  if (button === 64 || button === 65) return { type: 'wheel', direction: button === 64 ? -1 : 1 };

  return button === 0 && ending === 'M'
    ? { type: 'click', column: column - 1, row: row - 1 }
    : undefined;
}

function keyOf([whole, parameters = '', ending, letter, withAlt]: RegExpExecArray):
  string | undefined {
  if (withAlt) return `alt-${CONTROL_KEYS[withAlt] ?? withAlt}`;

  if (ending ?? letter) {
    const [number = '', modifiers] = parameters.split(';');
    const key = SEQUENCE_KEYS[ending === '~' ? number : (ending ?? letter!)];

    if (modifiers && key === 'left') return 'alt-b';

    return modifiers && key === 'right' ? 'alt-f' : key;
  }

  const code = whole.charCodeAt(0);
  if (Object.hasOwn(CONTROL_KEYS, whole)) return CONTROL_KEYS[whole];
  if (code >= 1 && code <= 26) return `ctrl-${String.fromCharCode(96 + code)}`;

  return /\p{Cc}/u.test(whole) ? undefined : whole;
}

export class InputDecoder {
  #rest = '';

  /**
   * How many milliseconds to wait for the rest of what is held back: an escape, which is either the
   * Esc key or the start of something longer, or a paste that has not ended. Null for nothing.
   */
  get patience(): number | null {
    if (this.#rest === '') return null;

    return this.#rest.startsWith(PASTE_START) ? PASTE_MILLISECONDS : ESCAPE_MILLISECONDS;
  }

  /** With `isFinal`, nothing more has come for a moment, so what is held back is taken as it is. */
  decode(chunk: string, isFinal = false): Input[] {
    const text = this.#rest + chunk;
    const inputs: Input[] = [];
    let position = 0;

    while (position < text.length) {
      if (text.startsWith(PASTE_START, position)) {
        const marker = text.indexOf(PASTE_END, position);
        const end = marker < 0 ? text.length : marker;
        if (marker < 0 && !isFinal) break;

        inputs.push({ type: 'paste', text: text.slice(position + PASTE_START.length, end) });
        position = end + PASTE_END.length;
        continue;
      }

      UNFINISHED.lastIndex = position;
      if (!isFinal && UNFINISHED.test(text)) break;

      IGNORED.lastIndex = position;
      if (IGNORED.test(text)) {
        position = IGNORED.lastIndex;
        continue;
      }

      TOKEN.lastIndex = position;
      const token = TOKEN.exec(text)!;
      const key = token[1]?.startsWith('<') ? undefined : keyOf(token);
      const mouse = token[1]?.startsWith('<') ? mouseInput(token[1], token[2]!) : undefined;

      if (key !== undefined) inputs.push({ type: 'key', key });
      if (mouse) inputs.push(mouse);
      position = TOKEN.lastIndex;
    }

    this.#rest = text.slice(position);

    return inputs;
  }
}
