// A three-way merge cannot tell a line that was removed from one that was moved elsewhere. So a
// candidate that changes more than the range does is searched for the lines that the range removes.
import { isAddition, isDeletion, type FileChange } from '../../model/file-change.ts';
import { LineCounts } from '../line-counts.ts';
import type { Lines } from '../search/squash-search.ts';
import type { CandidateDiff } from './candidate-diff.ts';

const versionsOf = ({ before, after }: FileChange) => [before, after];

/** The lines that `changes` remove and put nowhere else. */
function removedLines(changes: readonly FileChange[], lines: Lines): Set<number> {
  const before = LineCounts.total(changes.map((change) => lines.get(change.before)!));
  const after = LineCounts.total(changes.map((change) => lines.get(change.after)!));

  return new Set(before.beyond(after));
}

/** The lines that the candidate's change of a file adds beyond the range's `own` change of it. */
function extraLines(own: FileChange | undefined, landed: FileChange, lines: Lines): number[] {
  const before = lines.get(own?.before ?? null)!;
  const after = lines.get(own?.after ?? null)!;
  const previous = lines.get(landed.before)!;
  const current = lines.get(landed.after)!;

  return current
    .beyond(after)
    .filter((line) => current.of(line) - previous.of(line) > after.of(line) - before.of(line));
}

/** Whether the candidate only moves a line that the range removes. True if a file is unreadable. */
export async function movesRemovedLines(diff: CandidateDiff): Promise<boolean> {
  const { search, changes, candidateChanges, matches } = diff;
  const own = [...changes.values()];
  const extras = [...candidateChanges.values()].filter(
    (landed) => !isDeletion(landed) && (matches.get(landed.path) ?? 'included') === 'included',
  );
  if (extras.length === 0 || own.every(isAddition)) return false;

  const ownLines = await search.readLines(own.flatMap(versionsOf));
  if (!ownLines) return true;

  const removed = removedLines(own, ownLines);
  if (removed.size === 0) return false;

  const lines = await search.readLines(extras.flatMap(versionsOf), ownLines);
  if (!lines) return true;

  return extras.some((landed) =>
    extraLines(changes.get(landed.path), landed, lines).some((line) => removed.has(line)),
  );
}
