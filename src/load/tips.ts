// Where the refs of a snapshot are in the commit graph, and how many commits each alone reaches.
import type { CommitGraph } from '../engine/graph/commit-graph.ts';
import { countUnique, keepsCommits } from '../engine/graph/unique-commits.ts';
import { commitIndexOf, type ReadonlyRepoView } from '../engine/readonly-repo-view.ts';
import { forEachPaced } from '../model/pace.ts';

/** For each ref of a snapshot, its commit's index in the graph, or -1 where it holds none. */
export interface Tips {
  /** An alias has -1. */
  readonly all: Int32Array;
  /** The same, with -1 also for a ref that some tool may drop. */
  readonly lasting: Int32Array;
}

/** By commit index. A ref that keeps commits is counted against its like; any other, against all. */
export interface UniqueCounts {
  readonly lasting: Int32Array;
  readonly others: Int32Array;
}

/** The history of every ref must be loaded. */
export async function findTips(repo: ReadonlyRepoView, signal?: AbortSignal): Promise<Tips> {
  const { refs } = repo.snapshot;
  const all = new Int32Array(refs.length).fill(-1);
  const lasting = all.slice();

  await forEachPaced(
    refs,
    (ref, position) => {
      if (ref.target === undefined) all[position] = commitIndexOf(ref.oid, repo);
      if (keepsCommits(ref)) lasting[position] = all[position]!;
    },
    signal,
  );

  return { all, lasting };
}

export function uniqueCountsOf(graph: CommitGraph, tips: Tips): UniqueCounts {
  const areAllLasting = tips.all.every((tip, position) => tip === tips.lasting[position]);
  const lasting = countUnique(graph, tips.lasting);

  return { lasting, others: areAllLasting ? lasting : countUnique(graph, tips.all) };
}
