// Turns what a terminal sends into keys. One read may hold many keys, or only part of one. Ink's
// own decoder gives several letters as one, and knows neither the mouse nor a terminal's replies.
import type { Input, KeyName } from '../../src/state/input/input.ts';
import { continues, REPLY, UNFINISHED_REPLY } from './replies.ts';

const PASTE_START = '\x1b[200~';
const PASTE_END = '\x1b[201~';

const CONTROL_KEYS: Record<string, KeyName> = {
  '\r': 'enter',
  '\n': 'enter',
  '\t': 'tab',
  ' ': 'space',
  '\x7f': 'backspace',
  '\b': 'backspace',
  '\x1b': 'escape',
};

/** By the letter that ends a sequence, or by its number where that is `~`. */
const SEQUENCE_KEYS: Record<string, KeyName> = {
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

/** A control sequence, a letter with Alt, or any one character. */
const TOKEN = /\x1b(?:\[([0-?]*[ -/]*)([@-~])|O([@-~])|([A-Za-z\x7f]))|[^]/uy;

/** An old-style mouse report, or a function key of the Linux console. Their tails look like keys. */
const IGNORED = /\x1b\[(?:M[^]{3}|\[[A-E])/y;
const UNFINISHED = /\x1b(?:\[(?:[ -?]*|M[^]{0,2}|\[)|O)?$/y;

/** An escape may be the Esc key, and must act soon. Anything longer can only be a sequence. */
const ESCAPE_MILLISECONDS = 25;
const SEQUENCE_MILLISECONDS = 1000;

function mouseInput(parameters: string, ending: string): Input | undefined {
  const [button, column = 1, row = 1] = parameters.slice(1).split(';').map(Number);

  if (button === 64 || button === 65) return { type: 'wheel', direction: button === 64 ? -1 : 1 };

  return button === 0 && ending === 'M'
    ? { type: 'click', column: column - 1, row: row - 1 }
    : undefined;
}

function sequenceKey(parameters: string, ending: string): string | undefined {
  // Keys have only numbers; a report has a prefix such as `?`, or a suffix such as `$`.
  if (/[^\d;]/.test(parameters)) return undefined;

  const [number = '', modifiers] = parameters.split(';');
  const key = SEQUENCE_KEYS[ending === '~' ? number : ending];
  if (modifiers && key === 'left') return 'alt-b';

  return modifiers && key === 'right' ? 'alt-f' : key;
}

function characterKey(character: string): string | undefined {
  const code = character.charCodeAt(0);
  if (Object.hasOwn(CONTROL_KEYS, character)) return CONTROL_KEYS[character];
  if (code >= 1 && code <= 26) return `ctrl-${String.fromCharCode(96 + code)}`;

  return /\p{Cc}/u.test(character) ? undefined : character;
}

function inputOf([whole, parameters = '', ending, letter, withAlt]: RegExpExecArray):
  Input | undefined {
  if (parameters.startsWith('<')) return mouseInput(parameters, ending!);
  if (withAlt) return { type: 'key', key: `alt-${CONTROL_KEYS[withAlt] ?? withAlt}` };

  const last = ending ?? letter;
  const key = last ? sequenceKey(parameters, last) : characterKey(whole);

  return key === undefined ? undefined : { type: 'key', key };
}

function matchAt(pattern: RegExp, text: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;

  return pattern.exec(text);
}

export class InputDecoder {
  /** The beginning of a sequence or a paste, held back until the rest comes. */
  #held = '';
  /** The beginning of a sequence whose rest did not come in time, and still may. */
  #abandoned = '';

  /** How many milliseconds to wait for the rest of what is held back. Null for nothing. */
  get patience(): number | null {
    if (this.#held === '') return null;

    return this.#held.length > 2 ? SEQUENCE_MILLISECONDS : ESCAPE_MILLISECONDS;
  }

  /** With `isFinal`, nothing more has come for a moment, so what is held back is taken as it is. */
  decode(chunk: string, isFinal = false): Input[] {
    const isLateRest = this.#abandoned !== '' && continues(this.#abandoned, chunk);
    const text = (isLateRest ? this.#abandoned : this.#held) + chunk;
    const inputs: Input[] = [];
    let position = 0;

    this.#abandoned = '';

    while (position < text.length) {
      if (text.startsWith(PASTE_START, position)) {
        const marker = text.indexOf(PASTE_END, position);
        const end = marker < 0 ? text.length : marker;
        if (marker < 0 && !isFinal) break;

        inputs.push({ type: 'paste', text: text.slice(position + PASTE_START.length, end) });
        position = end + PASTE_END.length;
        continue;
      }

      if (matchAt(UNFINISHED, text, position) ?? matchAt(UNFINISHED_REPLY, text, position)) {
        if (!isFinal) break;

        this.#abandoned = text.slice(position);
        if (this.#abandoned === '\x1b') inputs.push({ type: 'key', key: 'escape' });
        position = text.length;
        break;
      }

      const ignored = matchAt(REPLY, text, position) ?? matchAt(IGNORED, text, position);
      const token = ignored ?? matchAt(TOKEN, text, position)!;
      const input = ignored ? undefined : inputOf(token);

      if (input) inputs.push(input);
      position += token[0].length;
    }

    this.#held = text.slice(position);

    return inputs;
  }
}
