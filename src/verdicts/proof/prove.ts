import { descendsFrom, NOWHERE, type Branch } from '../ancestry.ts';
import { candidatesFor, type Effort } from '../search/candidates.ts';
import type { SquashSearch, CommitRange } from '../search/squash-search.ts';
import { CandidateDiff } from './candidate-diff.ts';
import { movesRemovedLines } from './moved-lines.ts';
import { hasUnlandedRevert } from './reverted-changes.ts';

/** Whether `candidate` completes the work of `range`: it holds all of it, and its parent did not. */
async function landsIn(
  search: SquashSearch,
  range: CommitRange,
  candidate: number,
): Promise<boolean> {
  if (!range.after.every((commit) => descendsFrom(search.graph, candidate, commit))) return false;

  const changes = (await search.diff(range.from, range.to)) ?? [];
  const diff = new CandidateDiff(search, range, changes, candidate);
  if (!(await diff.completesChanges())) return false;

  return !(await movesRemovedLines(diff)) && !(await hasUnlandedRevert(diff));
}

export async function allLandIn(
  search: SquashSearch,
  ranges: readonly CommitRange[],
  candidate: number,
): Promise<boolean> {
  for (const range of ranges) if (!(await landsIn(search, range, candidate))) return false;

  return true;
}

/** The commit of the base in which `ranges`, all ending at one commit, landed; or {@link NOWHERE}. */
export async function findLanding(
  search: SquashSearch,
  ranges: readonly CommitRange[],
  effort: Effort = 'quick',
): Promise<number> {
  const [range] = ranges;
  const changes = range && (await search.diff(range.from, range.to));
  if (!changes) return NOWHERE;

  for await (const candidate of candidatesFor(search, range, changes, effort)) {
    if (await allLandIn(search, ranges, candidate)) return candidate;
  }

  return NOWHERE;
}

/** A branch as one range per merge base, since a diff from just one of them can miss a change. */
export function rangesOf({ tip, commits, mergeBases }: Branch): CommitRange[] {
  return mergeBases.map((from) => ({ from, to: tip, commits, after: mergeBases.toReversed() }));
}
