import type { Bytes } from '../text/bytes.ts';

const CLASSES: ReadonlyMap<string, RegExp> = new Map([
  ['alnum', /[0-9A-Za-z]/],
  ['alpha', /[A-Za-z]/],
  ['blank', /[ \t]/],
  ['cntrl', /[\x00-\x1f\x7f]/],
  ['digit', /[0-9]/],
  ['graph', /[!-~]/],
  ['lower', /[a-z]/],
  ['print', /[ -~]/],
  ['punct', /[!-/:-@[-`{-~]/],
  ['space', /[ \t\n\r]/],
  ['upper', /[A-Z]/],
  ['xdigit', /[0-9A-Fa-f]/],
]);

const CASE_DISTANCE = 32;

export interface Bracket {
  /** 1 for each byte that it matches. */
  readonly members: Uint8Array;
  /** The position after its `]`. */
  readonly end: number;
}

function bytesOfClass(name: string): number[] | undefined {
  const pattern = CLASSES.get(name);

  return pattern && bytesFrom(0, 127).filter((byte) => pattern.test(String.fromCharCode(byte)));
}

function bytesFrom(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
}

function isUpper(byte: number): boolean {
  return byte >= 65 && byte <= 90;
}

/** Parses the `[…]` whose `[` is at `start`. Null if it is malformed, and so matches nothing. */
export function parseBracket(pattern: Bytes, start: number, ignoreCase: boolean): Bracket | null {
  const isNegated = pattern[start + 1] === '!' || pattern[start + 1] === '^';
  const listed = new Uint8Array(256);
  let position = start + (isNegated ? 2 : 1);
  let rangeStart: number | null = null;

  const takeByte = () => {
    if (pattern[position] === '\\') position++;

    return pattern.charCodeAt(position++);
  };
  // Git folds the name but not the bracket: a lone capital never matches, one in a range does.
  const addGroup = (bytes: readonly number[]) => {
    for (const byte of bytes) listed[ignoreCase && isUpper(byte) ? byte + CASE_DISTANCE : byte] = 1;
    rangeStart = null;
  };

  do {
    const close = pattern.indexOf(']', position + 1);
    if (close < 0) return null;

    if (pattern[position] === '-' && rangeStart !== null && close > position + 1) {
      position++;
      addGroup(bytesFrom(rangeStart, takeByte()));
    } else if (
      pattern.startsWith('[:', position) &&
      close > position + 2 &&
      pattern[close - 1] === ':'
    ) {
      const bytes = bytesOfClass(pattern.slice(position + 2, close - 1));
      if (!bytes) return null;

      addGroup(bytes);
      position = close + 1;
    } else {
      rangeStart = takeByte();
      listed[rangeStart] = 1;
    }
  } while (pattern[position] !== ']');

  return { members: isNegated ? listed.map((member) => 1 - member) : listed, end: position + 1 };
}
