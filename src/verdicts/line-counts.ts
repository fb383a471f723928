import type { Bytes } from '../text/bytes.ts';
import { lineSum } from '../text/line-sum.ts';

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
