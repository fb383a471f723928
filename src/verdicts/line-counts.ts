import type { Bytes } from '../text/bytes.ts';

const NEWLINE = 10;
const FNV_OFFSET = 0x811c9dc5 | 0;
const FNV_PRIME = 0x01000193;

/** The sum of the hashes of a file's lines. */
export function lineSum(contents: Bytes): number {
  let sum = 0;
  let hash = FNV_OFFSET;

  for (let index = 0; index < contents.length; index++) {
    const byte = contents.charCodeAt(index);
    hash = Math.imul(hash ^ byte, FNV_PRIME);

    if (byte === NEWLINE) {
      sum = (sum + (hash ^ (hash >>> 15))) | 0;
      hash = FNV_OFFSET;
    }
  }

  return (sum + hash - FNV_OFFSET) | 0;
}

/** Blank lines and lone brackets occur everywhere, so they cannot show where a line moved. */
const HAS_WORD = /[\w\x80-\xff]/;

/** How often a text has each of its lines, whatever their place and indentation. */
export class LineCounts {
  readonly #counts = new Map<number, number>();

  constructor(contents: Bytes = '') {
    for (const line of contents.split('\n')) {
      if (HAS_WORD.test(line)) this.#add(lineSum(line.trim()), 1);
    }
  }

  static total(texts: readonly LineCounts[]): LineCounts {
    const total = new LineCounts();
    for (const text of texts) for (const [line, count] of text.#counts) total.#add(line, count);

    return total;
  }

  of(line: number): number {
    return this.#counts.get(line) ?? 0;
  }

  /** The hashes of the lines that this text has more often than each of `others`. */
  beyond(...others: readonly LineCounts[]): number[] {
    return [...this.#counts.keys()].filter((line) =>
      others.every((other) => this.of(line) > other.of(line)),
    );
  }

  #add(line: number, count: number): void {
    this.#counts.set(line, this.of(line) + count);
  }
}
