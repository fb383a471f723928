import type { CommitGraph } from '../engine/graph/commit-graph.ts';
import { ancestorsOf, type CommitSet } from '../engine/graph/reachability.ts';
import type { ObjectId } from '../model/ref.ts';
import {
  arrivalsIn,
  descendsFrom,
  isMerge,
  NOWHERE,
  parentCountOf,
  type Branch,
} from './ancestry.ts';

/** The commits that the bases reach. It stays valid as the graph grows: no new commit is among them. */
export class BaseAncestry {
  readonly commits: CommitSet;
  readonly #arrivals: readonly Int32Array[];

  constructor(
    readonly graph: CommitGraph,
    bases: readonly number[],
  ) {
    this.commits = ancestorsOf(graph, bases);
    this.#arrivals = bases.map((base) => arrivalsIn(graph, base));
  }

  /** The first-parent commit that brought `commit` in, or {@link NOWHERE}. */
  arrivalOf(commit: number): number {
    return this.#arrivals.find((arrivals) => arrivals[commit]! >= 0)?.[commit] ?? NOWHERE;
  }

  /** False for roots, and for merges off the first-parent line, which only repeat other commits. */
  canLandWork(commit: number): boolean {
    if (!this.commits[commit] || parentCountOf(this.graph, commit) === 0) return false;

    return (
      !isMerge(this.graph, commit) || this.#arrivals.some((arrivals) => arrivals[commit] === commit)
    );
  }

  /** Whether a shallow clone lacks a part of the base in which `branch` may have landed. */
  isShallowSince({ mergeBases }: Branch, shallow: Iterable<ObjectId>): boolean {
    return Array.from(shallow, (oid) => this.graph.indexOf(oid))
      .filter((commit) => this.commits[commit])
      .some(
        (commit) => !mergeBases.some((mergeBase) => descendsFrom(this.graph, mergeBase, commit)),
      );
  }
}
