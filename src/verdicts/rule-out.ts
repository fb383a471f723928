// Most candidates are wrong, and a merge is the costliest way to learn that. These tests refuse
// only what the merges would refuse too, and prove nothing.
import { blobOf, isRegularFile, type FileChange, type FileVersion } from '../model/file-change.ts';
import type { Bytes } from '../text/bytes.ts';
import type { SquashSearch } from './squash-search.ts';

/** A file that the range turns from `before` into `after`, and the candidate has as `current`. */
interface Versions {
  readonly before: FileVersion | null;
  readonly after: FileVersion | null;
  readonly current: FileVersion | null;
}

type EditedText = { readonly [Name in keyof Versions]: FileVersion };

/** The candidate keeps a file that the range deletes, or lacks one that it adds. */
function differsInExistence({ before, after, current }: Versions): boolean {
  return after === null || (before === null && current === null);
}

/** Whether it takes git to merge these: they are three different texts. */
function needsMerge(file: Versions): file is EditedText {
  const versions = [file.before, file.after, file.current];
  const blobs = versions.flatMap((version) =>
    version !== null && isRegularFile(version) ? blobOf(version) : [],
  );

  return new Set(blobs).size === versions.length;
}

/**
 * Whether a candidate cannot hold `changes`. `differences` lead from the end of their range to the
 * candidate. A clean merge keeps every line that either side adds, so one lacking line settles it.
 */
export async function isRuledOut(
  search: SquashSearch,
  changes: ReadonlyMap<Bytes, FileChange>,
  differences: ReadonlyMap<Bytes, FileChange>,
): Promise<boolean> {
  const files = Array.from(differences.values(), ({ path, after: current }) => {
    const { before, after } = changes.get(path)!;

    return { before, after, current };
  });
  const texts = files.filter(needsMerge);

  async function lacksLine(some: readonly EditedText[]): Promise<boolean> {
    const answers = some.map((text) => search.lacksAddedLine(text.current, text));

    return (await Promise.all(answers)).includes(true);
  }

  // In a partial clone the right candidate may have gone unseen, so the verdict must say so.
  await search.checkPresence(
    texts.flatMap(({ before, after, current }) => [before, after, current]),
  );
  if (files.some(differsInExistence)) return true;

  // The first file nearly always tells, which saves reading the others.
  return (await lacksLine(texts.slice(0, 1))) || lacksLine(texts.slice(1));
}
