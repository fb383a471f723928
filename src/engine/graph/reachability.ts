import type { CommitGraph } from './commit-graph.ts';

/** One byte for each commit of a graph: 1 for members. */
export type CommitSet = Uint8Array;

function setOf(graph: CommitGraph, commits: Iterable<number>): CommitSet {
  const set = new Uint8Array(graph.size);
  for (const commit of commits) if (commit >= 0) set[commit] = 1;

  return set;
}

/** The tips and all their ancestors: what `--merged` selects. */
export function ancestorsOf(graph: CommitGraph, tips: Iterable<number>): CommitSet {
  const { parentStart, parents } = graph;
  const set = setOf(graph, tips);

  for (let commit = set.lastIndexOf(1); commit >= 0; commit--) {
    if (set[commit] === 0) continue;
    for (let edge = parentStart[commit]!; edge < parentStart[commit + 1]!; edge++) {
      set[parents[edge]!] = 1;
    }
  }

  return set;
}

/** The commits and all their descendants: what `--contains` selects. */
export function descendantsOf(graph: CommitGraph, commits: Iterable<number>): CommitSet {
  const { parentStart, parents } = graph;
  const set = setOf(graph, commits);

  for (let commit = Math.max(0, set.indexOf(1)); commit < graph.size; commit++) {
    for (let edge = parentStart[commit]!; edge < parentStart[commit + 1]!; edge++) {
      set[commit]! |= set[parents[edge]!]!;
    }
  }

  return set;
}

/** The ancestors of `tip` outside `set`, children first. `set` must include all ancestors. */
export function commitsOutside(graph: CommitGraph, tip: number, set: CommitSet): number[] {
  const found = new Set(set[tip] ? [] : [tip]);

  for (const commit of found) {
    for (const parent of graph.parentsOf(commit)) if (!set[parent]) found.add(parent);
  }

  return [...found].sort((left, right) => right - left);
}

/** Commits, by index, for git's four reachability filters. */
export interface ReachabilityFilter {
  readonly merged: readonly number[];
  readonly noMerged: readonly number[];
  readonly contains: readonly number[];
  readonly noContains: readonly number[];
}

/** As in git: any one of `merged` and of `contains`, and none of the others. Never true for -1. */
export function reachabilityTest(
  graph: CommitGraph,
  filter: ReachabilityFilter,
): (commit: number) => boolean {
  const tests = (
    [
      [filter.merged, ancestorsOf, 1],
      [filter.noMerged, ancestorsOf, 0],
      [filter.contains, descendantsOf, 1],
      [filter.noContains, descendantsOf, 0],
    ] as const
  )
    .filter(([commits]) => commits.length > 0)
    .map(([commits, collect, wanted]) => ({ set: collect(graph, commits), wanted }));

  return (commit) => commit >= 0 && tests.every(({ set, wanted }) => set[commit] === wanted);
}
