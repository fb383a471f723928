// Fuzzy matching by subsequence, as one linear regular expression for each word. Scoring libraries
// take many frames on 100,000 names, and their ranking would discard the order that the user chose.
import { kindOf, prefixOf, type Ref } from '../../model/ref.ts';
import { isAscii, toText } from '../../text/bytes.ts';

const MOST_REMEMBERED = 16;

export function isCaseSensitive(word: string): boolean {
  return word !== word.toLowerCase();
}

/** A word that begins with `refs/` is about full names; any other is about short ones. */
function isAboutFullNames(word: string): boolean {
  return word.startsWith('refs/');
}

function searchable({ name }: Ref): string {
  return isAscii(name) ? name : toText(name).normalize();
}

function shortStartOf({ name }: Ref): number {
  return prefixOf(kindOf(name)).length;
}

/** Matches from its `lastIndex` within one line: the letters in order, or else side by side. */
function patternOf(word: string, spacing: 'any' | 'none'): RegExp {
  const letters = Array.from(word.normalize(), (letter) =>
    letter.replace(/[\\^$.*+?()[\]{}|/]/, '\\$&'),
  );
  const source =
    spacing === 'any'
      ? letters.map((letter) => `[^\\n${letter}]*${letter}`).join('')
      : `[^\\n]*?${letters.join('')}`;

  return new RegExp(source, `y${isCaseSensitive(word) ? '' : 'i'}${isAscii(word) ? '' : 'u'}`);
}

/** Whether the letters of `word` occur in a ref's name in order. Any capital makes case count. */
export function fuzzyTest(word: string): (ref: Ref) => boolean {
  const pattern = patternOf(word, 'any');

  return (ref) => {
    pattern.lastIndex = isAboutFullNames(word) ? 0 : shortStartOf(ref);

    return pattern.test(searchable(ref));
  };
}

/**
 * Searches one list again and again, as words are typed. The names are copied into one string,
 * because fetching each from its own place in memory costs several times the matching.
 */
export class FuzzySearch {
  readonly #text: string;
  readonly #fullStarts: Int32Array;
  readonly #shortStarts: Int32Array;
  readonly #remembered = new Map<string, { positions: Int32Array; refs: readonly Ref[] }>();

  constructor(readonly refs: readonly Ref[]) {
    const names = refs.map(searchable);

    this.#text = names.join('\n');
    this.#fullStarts = new Int32Array(refs.length);
    this.#shortStarts = new Int32Array(refs.length);

    for (let position = 0, start = 0; position < refs.length; position++) {
      this.#fullStarts[position] = start;
      this.#shortStarts[position] = start + shortStartOf(refs[position]!);
      start += names[position]!.length + 1;
    }
  }

  /** The refs that match every word, in their order, but those that hold each word unbroken first. */
  find(words: readonly string[]): readonly Ref[] {
    const key = words.join(' ').normalize();
    const known = this.#remembered.get(key);
    if (known) return known.refs;

    // One more letter can only narrow the result, unless it makes the word one about full names.
    const shorter = key.endsWith('refs/')
      ? undefined
      : this.#remembered.get(key.slice(0, -1).trimEnd());
    const start = shorter?.positions ?? this.#fullStarts.map((_, position) => position);
    const positions = words.reduce((kept, word) => this.#keep(kept, word, 'any'), start);
    const unbroken = words.reduce(
      (kept, word) => (word.length > 1 ? this.#keep(kept, word, 'none') : kept),
      positions,
    );
    const refs = this.#ranked(positions, unbroken);

    if (this.#remembered.size >= MOST_REMEMBERED)
      this.#remembered.delete(this.#remembered.keys().next().value!);
    this.#remembered.set(key, { positions, refs });

    return refs;
  }

  #keep(positions: Int32Array, word: string, spacing: 'any' | 'none'): Int32Array {
    const pattern = patternOf(word, spacing);
    const starts = isAboutFullNames(word) ? this.#fullStarts : this.#shortStarts;
    const kept = new Int32Array(positions.length);
    let count = 0;

    for (let index = 0; index < positions.length; index++) {
      pattern.lastIndex = starts[positions[index]!]!;
      if (pattern.test(this.#text)) kept[count++] = positions[index]!;
    }

    return kept.subarray(0, count);
  }

  /** `best` is a part of `all`, and both ascend. */
  #ranked(all: Int32Array, best: Int32Array): Ref[] {
    const refs = new Array<Ref>(all.length);

    for (let index = 0, front = 0, back = best.length; index < all.length; index++) {
      refs[all[index] === best[front] ? front++ : back++] = this.refs[all[index]!]!;
    }

    return refs;
  }
}
