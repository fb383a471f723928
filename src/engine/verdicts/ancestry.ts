import type { CommitGraph } from '../graph/commit-graph.ts';
import { commitsOutside, type CommitSet } from '../graph/reachability.ts';

export const NOWHERE = -1;

/** The part of a tip's history that the base lacks. */
export interface Branch {
  readonly tip: number;
  /** Parents first. */
  readonly commits: readonly number[];
  /** The merge bases, newest first: none for an unrelated branch, and rarely more than one. */
  readonly forks: readonly number[];
  /** The oldest commit of the base that it builds on, or {@link NOWHERE}. */
  readonly start: number;
}

/** Whether `commit` is `ancestor` or comes from it. */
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

export function firstParentOf(graph: CommitGraph, commit: number): number {
  return graph.parentsOf(commit)[0] ?? NOWHERE;
}

export function isMerge(graph: CommitGraph, commit: number): boolean {
  return graph.parentStart[commit + 1]! - graph.parentStart[commit]! > 1;
}

export function branchAt(graph: CommitGraph, tip: number, inBase: CommitSet): Branch {
  const commits = commitsOutside(graph, tip, inBase).reverse();
  const shared = new Set<number>();
  for (const commit of commits) {
    for (const parent of graph.parentsOf(commit)) if (inBase[parent]) shared.add(parent);
  }

  const newestFirst = Int32Array.from(shared).sort().reverse();
  const forks: number[] = [];
  for (const commit of newestFirst) {
    if (!forks.some((fork) => descendsFrom(graph, fork, commit))) forks.push(commit);
  }

  return { tip, commits, forks, start: newestFirst.at(-1) ?? NOWHERE };
}

/** For each commit, the first-parent commit of `base` that brought it in, or {@link NOWHERE}. */
export function arrivalsIn(graph: CommitGraph, base: number): Int32Array {
  const { parentStart, parents } = graph;
  const arrivals = new Int32Array(graph.size).fill(NOWHERE);
  let nextOnLine = base;

  for (let commit = base; commit >= 0; commit--) {
    const first = parentStart[commit]!;
    const end = parentStart[commit + 1]!;

    if (commit === nextOnLine) {
      arrivals[commit] = commit;
      nextOnLine = first < end ? parents[first]! : NOWHERE;
    }

    const arrival = arrivals[commit]!;
    if (arrival === NOWHERE) continue;

    for (let edge = first; edge < end; edge++) {
      const known = arrivals[parents[edge]!]!;
      if (known === NOWHERE || arrival < known) arrivals[parents[edge]!] = arrival;
    }
  }

  return arrivals;
}
