import {
  blobOf,
  isRegularFile,
  modeOf,
  type FileChange,
  type FileVersion,
} from '../../model/file-change.ts';
import { headerOf } from '../../model/git-object.ts';
import type { Bytes } from '../../text/bytes.ts';
import type { Step } from '../search/squash-search.ts';
import type { CandidateDiff } from './candidate-diff.ts';

// The net diff of a range hides what the range did and then reverted. If a branch is squashed and
// then reverts half of its work, the squash holds all of its net diff, yet the revert has not landed.

/** The versions that each file had along the way, other than the one that the range starts from. */
function interimVersions(
  diff: CandidateDiff,
  steps: readonly Step[],
): Map<Bytes, Set<FileVersion | null>> {
  const interims = new Map<Bytes, Set<FileVersion | null>>();

  for (const { path, before, after } of steps.flatMap(({ changes }) => changes)) {
    const versions = (interims.get(path) ?? new Set()).add(before).add(after);
    const net = diff.changes.get(path);

    if (net) versions.delete(net.before);
    interims.set(path, versions);
  }

  return interims;
}

/** Whether the candidate's version of a file still has a part of `interim` that the range reverted. */
async function keepsInterim(
  { search }: CandidateDiff,
  interim: FileVersion | null,
  { before: final, after: current }: FileChange,
): Promise<boolean | 'unclear'> {
  if (interim === final) return false;
  if (interim === current || final === null) return true;
  if (interim === null) return false;
  if (current === null || ![interim, final, current].every(isRegularFile)) return 'unclear';
  if (modeOf(interim) !== modeOf(final) && modeOf(current) !== modeOf(final)) return true;

  const merged = await search.merge(interim, current, final);

  return merged === 'conflict' ? 'unclear' : merged !== blobOf(current);
}

/**
 * Whether the candidate has lines that `step` added and the range took out again, or, for a step
 * with no such lines, lacks ones that it removed and the range put back.
 */
async function keepsLinesOf(
  { search }: CandidateDiff,
  step: FileChange,
  difference: FileChange,
): Promise<boolean> {
  const versions = [step.before, step.after, difference.before, difference.after];
  const lines = await search.readLines(versions);
  if (!lines) return true;

  const before = lines.get(step.before)!;
  const after = lines.get(step.after)!;
  const final = lines.get(difference.before)!;
  const current = lines.get(difference.after)!;
  const reverted = after.beyond(before, final);

  return reverted.length > 0
    ? reverted.some((line) => current.of(line) > final.of(line))
    : final.beyond(after, current).some((line) => before.of(line) > after.of(line));
}

async function keepsAnyInterim(diff: CandidateDiff, steps: readonly Step[]): Promise<boolean> {
  const { times } = diff.search.graph;
  const interims = interimVersions(diff, steps);
  const differences = await diff.differences([...interims.keys()]);
  if (!differences) return true;

  const edits = steps.flatMap(({ changes }) => changes);

  // A conflict with an interim version is harmless if the candidate came later, added nothing to the
  // file, and has none of the lines that were reverted.
  async function isConflictHarmless(difference: FileChange): Promise<boolean> {
    const { path } = difference;
    if (times[diff.range.to]! > times[diff.candidate]!) return false;
    if (diff.matches.get(path) !== 'replayed' && diff.candidateChanges.get(path)) return false;

    const kept = edits.flatMap((edit) =>
      edit.path === path ? keepsLinesOf(diff, edit, difference) : [],
    );

    return !(await Promise.all(kept)).includes(true);
  }

  const checks = Array.from(differences.values(), async (difference) => {
    const answers = await Promise.all(
      Array.from(interims.get(difference.path)!, (interim) =>
        keepsInterim(diff, interim, difference),
      ),
    );

    return (
      answers.includes(true) ||
      (answers.includes('unclear') && !(await isConflictHarmless(difference)))
    );
  });

  return (await Promise.all(checks)).includes(true);
}

/**
 * Whether commits that leave no trace in the net change were left out of the candidate. Contents
 * cannot show that, so dates and subjects are used, but only ever to reject a candidate.
 */
async function omitsCancellingCommits(
  diff: CandidateDiff,
  steps: readonly Step[],
): Promise<boolean> {
  const { search, range, candidate } = diff;
  const { times } = search.graph;
  const cameLater = (commit: number) => times[commit]! > times[candidate]!;

  const undone = steps.filter(({ changes }) => changes.some(({ path }) => !diff.changes.get(path)));
  if (undone.some(({ commit }) => cameLater(commit))) return true;

  const states = [range.from, ...range.commits];
  const commits = await Promise.all(states.map((commit) => search.commit(commit)));
  const trees = commits.map((commit) => commit && headerOf(commit, 'tree'));
  const firstWith = new Map(trees.map((tree, position) => [tree, position] as const).reverse());
  const repeats = states.filter((_, position) => firstWith.get(trees[position]!)! < position);

  if (repeats.some(cameLater)) return true;
  if (repeats.includes(range.to) && times[range.to] === times[candidate]) return true;

  // A candidate that copies one commit is a cherry-pick, so the commits that cancel are not in it.
  const cancels = steps.some(
    ({ commit, changes }) => changes.length > 0 && repeats.includes(commit),
  );

  return cancels && search.isCopy(candidate, range.commits);
}

/** Whether the range reverts some of its own work, and the candidate lacks that revert. */
export async function hasUnlandedRevert(diff: CandidateDiff): Promise<boolean> {
  if (diff.range.commits.length === 1) return false;

  const steps = await diff.search.stepsOf(diff.range.commits);
  if (!steps) return true;

  return (await omitsCancellingCommits(diff, steps)) || keepsAnyInterim(diff, steps);
}
