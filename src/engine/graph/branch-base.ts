import type { CommitGraph } from './commit-graph.ts';

/**
 * The position of the candidate that `tip` most likely branched from, or -1: `tip` itself, else the
 * first whose first-parent history meets that of `tip` soonest. A candidate of -1 is passed over.
 */
export function likelyBase(graph: CommitGraph, tip: number, candidates: readonly number[]): number {
  if (candidates.includes(tip)) return candidates.indexOf(tip);

  const reachedBy = new Int32Array(graph.size).fill(-1);

  for (const [position, candidate] of candidates.entries()) {
    for (let at = candidate; at >= 0 && reachedBy[at] === -1; at = graph.firstParentOf(at)) {
      reachedBy[at] = position;
    }
  }

  for (let commit = tip; commit >= 0; commit = graph.firstParentOf(commit)) {
    if (reachedBy[commit] !== -1) return reachedBy[commit]!;
  }

  return -1;
}
