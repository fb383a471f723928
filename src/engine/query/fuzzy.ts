// Fuzzy matching by subsequence, as one linear regular expression for each word. Scoring libraries
// take many frames on 100,000 names, and their ranking would discard the order that the user chose.
import { isAscii, toText } from '../../model/bytes.ts';
import { kindOf, prefixOf, shortName, type Ref, type RefName } from '../../model/ref.ts';

export function isCaseSensitive(word: string): boolean {
  return word !== word.toLowerCase();
}

function escaped(character: string): string {
  return character.replace(/[\\^$.*+?()[\]{}|/]/, '\\$&');
}

/** A word that begins with `refs/` is about full names; any other is about short ones. */
function nameTest(word: string, source: string, anchored: boolean): (name: RefName) => boolean {
  const isFull = word.startsWith('refs/');
  const flags = `${anchored ? 'y' : 'g'}${isCaseSensitive(word) ? '' : 'i'}`;

  // An ASCII word can be sought in the bytes as they are, which spares decoding every name.
  if (isAscii(word)) {
    const pattern = new RegExp(source, flags);

    return (name) => {
      pattern.lastIndex = isFull ? 0 : prefixOf(kindOf(name)).length;

      return pattern.test(name);
    };
  }

  const pattern = new RegExp(source, `${flags}u`);

  return (name) => {
    pattern.lastIndex = 0;

    return !isAscii(name) && pattern.test(toText(isFull ? name : shortName(name)).normalize());
  };
}

/** Whether the letters of `word` occur in a ref's name in order. Any capital makes case count. */
export function fuzzyTest(word: string): (ref: Ref) => boolean {
  const letters = Array.from(word.normalize(), escaped);
  const test = nameTest(word, letters.map((letter) => `[^${letter}]*${letter}`).join(''), true);

  return (ref) => test(ref.name);
}

/** Puts names that hold every word unbroken before those that only abbreviate to one. */
export function rankFuzzy(matches: readonly Ref[], words: readonly string[]): readonly Ref[] {
  const tests = words
    .filter((word) => word.length > 1)
    .map((word) => nameTest(word, Array.from(word.normalize(), escaped).join(''), false));
  if (tests.length === 0) return matches;

  const unbroken: Ref[] = [];
  const abbreviated: Ref[] = [];
  for (const ref of matches)
    (tests.every((test) => test(ref.name)) ? unbroken : abbreviated).push(ref);

  return unbroken.concat(abbreviated);
}
