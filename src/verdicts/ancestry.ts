import type { CommitGraph } from '../engine/graph/commit-graph.ts';
import type { CommitSet } from '../engine/graph/reachability.ts';

export const NOWHERE = -1;

/** The part of a tip's history that the base lacks. */
export interface Branch {
  readonly tip: number;
  /** Parents first. */
  readonly commits: readonly number[];
  /** The merge bases, newest first: none for an unrelated branch, and rarely more than one. */
  readonly mergeBases: readonly number[];
  /** The oldest commit of the base that it builds on, or {@link NOWHERE}. */
  readonly start: number;
}

/** Whether `commit` is `ancestor` or descends from it. */
export function descendsFrom(graph: CommitGraph, commit: number, ancestor: number): boolean {
  const { parentStart, parents } = graph;
  if (commit <= ancestor) return commit === ancestor;

  const reached = new Uint8Array(commit - ancestor + 1);
  reached[commit - ancestor] = 1;

  for (let current = commit; current > ancestor && !reached[0]; current--) {
    if (!reached[current - ancestor]) continue;

    for (let edge = parentStart[current]!; edge < parentStart[current + 1]!; edge++) {
      if (parents[edge]! >= ancestor) reached[parents[edge]! - ancestor] = 1;
    }
  }

  return reached[0] === 1;
}

/** Finds the merge bases of `tip`, and appends the commits outside the base, children first. */
function walkToBase(graph: CommitGraph, tip: number, inBase: CommitSet, commits: number[]) {
  // A merge base is a commit of the base that the branch reaches directly, and not also through
  // another commit of the base.
  const VIA_BRANCH = 1;
  const VIA_BASE = 2;
  const { parentStart, parents } = graph;
  const marks = new Uint8Array(tip + 1);
  const mergeBases: number[] = [];
  let start = NOWHERE;

  marks[tip] = VIA_BRANCH;

  for (let commit = tip, pending = 1; pending > 0; commit--) {
    const mark = marks[commit]!;
    if (mark === 0) continue;

    if (mark & VIA_BRANCH) {
      pending--;
      if (inBase[commit]) start = commit;
      else commits.push(commit);
      if (inBase[commit] && mark === VIA_BRANCH) mergeBases.push(commit);
    }

    const inherited = inBase[commit] ? VIA_BASE : VIA_BRANCH;
    for (let edge = parentStart[commit]!; edge < parentStart[commit + 1]!; edge++) {
      const parent = parents[edge]!;
      if (inherited & ~marks[parent]! & VIA_BRANCH) pending++;
      marks[parent]! |= inherited;
    }
  }

  return { mergeBases, start };
}

export function branchAt(graph: CommitGraph, tip: number, inBase: CommitSet): Branch {
  const commits: number[] = [];
  let commit = tip;

  // Most branches are a plain run of commits, and need no walk over the base's history.
  while (!inBase[commit] && graph.parentCountOf(commit) === 1) {
    commits.push(commit);
    commit = graph.firstParentOf(commit);
  }

  const bases = inBase[commit]
    ? { mergeBases: [commit], start: commit }
    : walkToBase(graph, commit, inBase, commits);

  return { tip, commits: commits.reverse(), ...bases };
}

/** For each commit, the first-parent commit of `base` that brought it in, or {@link NOWHERE}. */
export function arrivalsIn(graph: CommitGraph, base: number): Int32Array {
  const { parentStart, parents } = graph;
  const arrivals = new Int32Array(graph.size).fill(NOWHERE);
  let nextOnLine = base;

  for (let commit = base; commit >= 0; commit--) {
    if (commit === nextOnLine) {
      arrivals[commit] = commit;
      nextOnLine = graph.firstParentOf(commit);
    }

    const arrival = arrivals[commit]!;
    if (arrival === NOWHERE) continue;

    for (let edge = parentStart[commit]!; edge < parentStart[commit + 1]!; edge++) {
      const known = arrivals[parents[edge]!]!;
      if (known === NOWHERE || arrival < known) arrivals[parents[edge]!] = arrival;
    }
  }

  return arrivals;
}
