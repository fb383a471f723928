// Most candidates are wrong, and a merge is the costliest way to learn that. These tests refuse
// only what the merges would refuse too, and prove nothing.
import { blobOf, isRegularFile, type FileVersion } from '../../model/file-change.ts';
import type { SquashSearch } from '../search/squash-search.ts';

/** A file that the range turns from `before` into `after`, and the candidate has as `current`. */
export interface ComparedFile {
  readonly before: FileVersion | null;
  readonly after: FileVersion | null;
  readonly current: FileVersion | null;
  /** Whether the candidate itself changes the file. */
  readonly isTouched: boolean;
}

type EditedText = ComparedFile & Record<'before' | 'after' | 'current', FileVersion>;

/** The candidate keeps a file that the range deletes, or has it as it was before the range. */
function plainlyLacks({ before, after, current, isTouched }: ComparedFile): boolean {
  return after === null || (current === before && (before === null || !isTouched));
}

/** Whether it takes git to merge these: they are three different texts. */
function needsMerge(file: ComparedFile): file is EditedText {
  const versions = [file.before, file.after, file.current];
  const blobs = versions.flatMap((version) =>
    version !== null && isRegularFile(version) ? blobOf(version) : [],
  );

  return new Set(blobs).size === versions.length;
}

/**
 * Whether a candidate cannot hold the changes of these files, in which it differs from the range.
 * A clean merge keeps every line that either side adds, so one lacking line settles it.
 */
export async function isRuledOut(
  search: SquashSearch,
  files: readonly ComparedFile[],
): Promise<boolean> {
  const texts = files.filter(needsMerge);

  async function lacksLine(some: readonly EditedText[]): Promise<boolean> {
    const answers = some.map((text) => search.lacksAddedLine(text.current, text));

    return (await Promise.all(answers)).includes(true);
  }

  // In a partial clone the right candidate may have gone unseen, so the verdict must say so.
  await search.checkPresence(
    texts.flatMap(({ before, after, current }) => [before, after, current]),
  );
  if (files.some(plainlyLacks)) return true;

  // The first file nearly always tells, which saves reading the others.
  return (await lacksLine(texts.slice(0, 1))) || lacksLine(texts.slice(1));
}
