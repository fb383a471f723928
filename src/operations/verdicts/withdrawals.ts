import type { Bytes } from '../../model/bytes.ts';
import {
  blobOf,
  isRegularFile,
  modeOf,
  type FileChange,
  type FileVersion,
} from '../../model/file-change.ts';
import { headerOf } from '../../model/git-object.ts';
import type { Step } from './inquiry.ts';
import type { Finding, Trial } from './trial.ts';

// A span's net change does not show what it did and then took back. Taking back is work too: a
// commit that reverts half of a squashed branch leaves a net change that the squash holds in full.

/** The versions that each file had along the way, other than the one that the span starts from. */
function draftsIn(trial: Trial, steps: readonly Step[]): Map<Bytes, Set<FileVersion | null>> {
  const drafts = new Map<Bytes, Set<FileVersion | null>>();

  for (const { path, before, after } of steps.flatMap(({ changes }) => changes)) {
    const versions = (drafts.get(path) ?? new Set()).add(before).add(after);
    const net = trial.changeOf(path);

    if (net) versions.delete(net.before);
    drafts.set(path, versions);
  }

  return drafts;
}

/** Whether the candidate's version of a file still has something that the span left in `draft`. */
async function keepsDraft(
  { inquiry }: Trial,
  draft: FileVersion | null,
  { before: final, after: current }: FileChange,
): Promise<boolean | 'unclear'> {
  if (draft === final) return false;
  if (draft === current || final === null) return true;
  if (draft === null) return false;
  if (current === null || ![draft, final, current].every(isRegularFile)) return 'unclear';
  if (modeOf(draft) !== modeOf(final) && modeOf(current) !== modeOf(final)) return true;

  const merged = await inquiry.merge(draft, current, final);

  return merged === 'conflict' ? 'unclear' : merged !== blobOf(current);
}

async function keepsAnyDraft(
  trial: Trial,
  steps: readonly Step[],
  findings: ReadonlyMap<Bytes, Finding>,
): Promise<boolean> {
  const { times } = trial.inquiry.graph;
  const drafts = draftsIn(trial, steps);
  const differences = await trial.differences([...drafts.keys()]);
  if (!differences) return true;

  // A conflict with an old draft is harmless if the candidate came later and added nothing to it.
  const isExcused = (path: Bytes) =>
    times[trial.span.to]! <= times[trial.candidate]! &&
    (findings.get(path) === 'replayed' || !trial.candidateChangeOf(path));

  const checks = [...differences].flatMap(([path, difference]) =>
    Array.from(drafts.get(path)!, async (draft) => {
      const answer = await keepsDraft(trial, draft, difference);

      return answer === 'unclear' ? !isExcused(path) : answer;
    }),
  );

  return (await Promise.all(checks)).includes(true);
}

/**
 * Whether commits that leave no trace in the net change were left out of the candidate. Contents
 * cannot tell, so dates and messages do; they can refuse a proof, never replace one.
 */
async function leavesOutIdleCommits(trial: Trial, steps: readonly Step[]): Promise<boolean> {
  const { inquiry, span, candidate } = trial;
  const { times } = inquiry.graph;
  const cameLater = (commit: number) => times[commit]! > times[candidate]!;

  const undone = steps.filter(({ changes }) => changes.some(({ path }) => !trial.changeOf(path)));
  if (undone.some(({ commit }) => cameLater(commit))) return true;

  const states = [span.from, ...span.commits];
  const commits = await Promise.all(states.map((commit) => inquiry.commit(commit)));
  const trees = commits.map((commit) => commit && headerOf(commit, 'tree'));
  const firstWith = new Map(trees.map((tree, position) => [tree, position] as const).reverse());
  const repeats = states.filter((_, position) => firstWith.get(trees[position]!)! < position);

  if (repeats.some(cameLater)) return true;
  if (repeats.includes(span.to) && times[span.to] === times[candidate]) return true;

  // A copy of one commit is a cherry-pick, which does not stand for the others as a squash does.
  const cancels = steps.some(
    ({ commit, changes }) => changes.length > 0 && repeats.includes(commit),
  );

  return cancels && inquiry.isCopy(candidate, span.commits);
}

/** Whether the span took something back, and the candidate does not. */
export async function hasUnlandedWithdrawal(
  trial: Trial,
  findings: ReadonlyMap<Bytes, Finding>,
): Promise<boolean> {
  if (trial.span.commits.length === 1) return false;

  const steps = await trial.inquiry.stepsOf(trial.span.commits);
  if (!steps) return true;

  return (await leavesOutIdleCommits(trial, steps)) || keepsAnyDraft(trial, steps, findings);
}
