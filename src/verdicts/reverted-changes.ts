import {
  blobOf,
  isRegularFile,
  modeOf,
  type FileChange,
  type FileVersion,
} from '../model/file-change.ts';
import { headerOf } from '../model/git-object.ts';
import type { Bytes } from '../text/bytes.ts';
import type { Finding, Trial } from './candidate-diff.ts';
import type { Step } from './squash-search.ts';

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

/**
 * Whether the candidate has lines that `step` added and the span took out again, or, for a step
 * with no such lines, lacks ones that it removed and the span put back.
 */
async function keepsLinesOf(
  { inquiry }: Trial,
  step: FileChange,
  difference: FileChange,
): Promise<boolean> {
  const versions = await inquiry.linesOf([
    step.before,
    step.after,
    difference.before,
    difference.after,
  ]);
  if (!versions) return true;

  const [before, after, final, current] = versions;
  const withdrawn = after.beyond(before, final);

  return withdrawn.length > 0
    ? withdrawn.some((line) => current.of(line) > final.of(line))
    : final.beyond(after, current).some((line) => before.of(line) > after.of(line));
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

  const edits = steps.flatMap(({ changes }) => changes);

  // A conflict with an old draft is harmless if the candidate came later, added nothing to the
  // file, and has none of the lines that were taken back.
  async function isExcused(difference: FileChange): Promise<boolean> {
    const { path } = difference;
    if (times[trial.span.to]! > times[trial.candidate]!) return false;
    if (findings.get(path) !== 'replayed' && trial.candidateChangeOf(path)) return false;

    const kept = edits.flatMap((edit) =>
      edit.path === path ? keepsLinesOf(trial, edit, difference) : [],
    );

    return !(await Promise.all(kept)).includes(true);
  }

  const checks = Array.from(differences.values(), async (difference) => {
    const answers = await Promise.all(
      Array.from(drafts.get(difference.path)!, (draft) => keepsDraft(trial, draft, difference)),
    );

    return (
      answers.includes(true) || (answers.includes('unclear') && !(await isExcused(difference)))
    );
  });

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
