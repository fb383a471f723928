import { pacer } from '../../model/pace.ts';
import { shortName, type Ref } from '../../model/ref.ts';
import { toText, type Bytes } from '../../text/bytes.ts';
import { branchNameOf } from '../name-glob.ts';
import { fuzzyTest, isCaseSensitive } from './fuzzy.ts';

const SLICE = 1000;
const MOST = 100;

/** Shorter words are near almost every name, and Fuse splits longer ones into parts. */
function canHoldTypo(word: string): boolean {
  return word.length >= 4 && word.length <= 32;
}

/** Whether the one word is the whole name of one of these refs, and so was no typo. */
export function namesOneOf(
  refs: readonly Ref[],
  words: readonly string[],
  remotes: readonly Bytes[],
): boolean {
  if (words.length !== 1) return false;

  const word = words[0]!.normalize();
  const isWord = (name: Bytes) => {
    const text = toText(name).normalize();

    return (isCaseSensitive(word) ? text : text.toLowerCase()) === word;
  };

  return refs.some(({ name }) =>
    [name, shortName(name), branchNameOf(name, remotes) ?? name].some(isWord),
  );
}

/**
 * The refs that fail the fuzzy words only by a typo, the closest first. Fuse is too slow to run on
 * each key, so it works in slices, and the next key cancels it through `signal`.
 */
export async function closeMatches(
  refs: readonly Ref[],
  words: readonly string[],
  signal?: AbortSignal,
): Promise<Ref[]> {
  if (!words.some(canHoldTypo)) return [];

  const { default: Fuse } = await import('fuse.js/basic');
  const pace = pacer(signal);
  const found: { ref: Ref; score: number }[] = [];

  for (let start = 0; start < refs.length; start += SLICE, await pace()) {
    let candidates = refs.slice(start, start + SLICE).map((ref) => ({ ref, score: 0 }));

    for (const word of words) {
      const matches = fuzzyTest(word);
      const missed = canHoldTypo(word) ? candidates.filter(({ ref }) => !matches(ref)) : [];
      const fuse = new Fuse(
        missed.map(({ ref }) => toText(shortName(ref.name))),
        {
          // One wrong letter in a short word; two, which a swapped pair counts as, from six on.
          threshold: (word.length < 6 ? 1.01 : 2.01) / word.length,
          ignoreLocation: true,
          ignoreFieldNorm: true,
          includeScore: true,
          isCaseSensitive: isCaseSensitive(word),
        },
      );
      const near = fuse.search(word).map(({ refIndex, score = 0 }) => {
        const candidate = missed[refIndex]!;

        return { ref: candidate.ref, score: candidate.score + Math.max(score, Number.EPSILON) };
      });

      candidates = [...candidates.filter(({ ref }) => matches(ref)), ...near];
    }

    found.push(...candidates.filter(({ score }) => score > 0));
  }

  return found
    .sort((left, right) => left.score - right.score)
    .slice(0, MOST)
    .map(({ ref }) => ref);
}
