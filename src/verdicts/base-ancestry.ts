import type { CommitGraph } from '../engine/graph/commit-graph.ts';
import { ancestorsOf, type CommitSet } from '../engine/graph/reachability.ts';
import { arrivalsIn, descendsFrom, NOWHERE, type Branch } from './ancestry.ts';

/** The commits that the bases reach. It stays valid as the graph grows, since it has them all. */
export class BaseAncestry {
  readonly commits: CommitSet;
  readonly #arrivals: readonly Int32Array[];
  readonly #shallow: readonly number[];

  constructor(
    readonly graph: CommitGraph,
    readonly bases: readonly number[],
    shallow: readonly number[],
  ) {
    this.commits = ancestorsOf(graph, bases);
    this.#arrivals = bases.map((base) => arrivalsIn(graph, base));
    this.#shallow = shallow.filter((commit) => this.commits[commit]);
  }

  /** The first-parent commit that brought `commit` in, or {@link NOWHERE}. */
  arrivalOf(commit: number): number {
    return this.#arrivals.find((arrivals) => arrivals[commit]! >= 0)?.[commit] ?? NOWHERE;
  }

  /** False for roots, and for merges off the first-parent line, which only repeat other commits. */
  canLandWork(commit: number): boolean {
    if (!this.commits[commit] || this.graph.parentCountOf(commit) === 0) return false;

    return (
      !this.graph.isMerge(commit) || this.#arrivals.some((arrivals) => arrivals[commit] === commit)
    );
  }

  /** Whether a shallow clone lacks a part of the base in which `branch` may have landed. */
  isShallowSince({ mergeBases }: Branch): boolean {
    return this.#shallow.some((cut) => !mergeBases.some((at) => descendsFrom(this.graph, at, cut)));
  }
}
