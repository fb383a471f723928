// To a merge, a line that was moved looks removed from its old place, so moving it passes for a
// removal. Only a candidate that does more than the span can have put it somewhere else.
import { isAddition, isDeletion, type FileChange } from '../model/file-change.ts';
import type { Bytes } from '../text/bytes.ts';
import type { Finding, Trial } from './candidate-diff.ts';
import { LineCounts } from './line-counts.ts';

/** The lines that the span removes and puts nowhere else; null where a file cannot be read. */
async function removedLines({ inquiry, changes }: Trial): Promise<Set<number> | null> {
  if (changes.every(isAddition)) return new Set();

  const [before, after] = await Promise.all([
    inquiry.linesOf(changes.map((change) => change.before)),
    inquiry.linesOf(changes.map((change) => change.after)),
  ]);

  return before && after && new Set(LineCounts.total(before).beyond(LineCounts.total(after)));
}

/** Whether the candidate's change of one file brings one of `lines` that the span's does not. */
async function bringsAny(
  trial: Trial,
  landed: FileChange,
  lines: ReadonlySet<number>,
): Promise<boolean> {
  const own = trial.changeOf(landed.path);
  const versions = await trial.inquiry.linesOf([
    own?.before ?? null,
    own?.after ?? null,
    landed.before,
    landed.after,
  ]);
  if (!versions) return true;

  const [before, after, previous, current] = versions;
  const gainOf = (line: number) =>
    current.of(line) - previous.of(line) - (after.of(line) - before.of(line));

  return current.beyond(after).some((line) => lines.has(line) && gainOf(line) > 0);
}

/** Whether the candidate only moves a line that the span removes, or may do so. */
export async function movesRemovedLines(
  trial: Trial,
  findings: ReadonlyMap<Bytes, Finding>,
): Promise<boolean> {
  const extras = trial.candidateChanges.filter(
    (landed) => !isDeletion(landed) && (findings.get(landed.path) ?? 'included') === 'included',
  );
  if (extras.length === 0) return false;

  const removed = await removedLines(trial);
  if (removed === null) return true;
  if (removed.size === 0) return false;

  const answers = await Promise.all(extras.map((landed) => bringsAny(trial, landed, removed)));

  return answers.includes(true);
}
