import type { CommitGraph } from '../engine/graph/commit-graph.ts';
import { ancestorsOf, type CommitSet } from '../engine/graph/reachability.ts';
import {
  arrivalsIn,
  descendsFrom,
  isMerge,
  NOWHERE,
  parentCountOf,
  type Branch,
} from './ancestry.ts';

/** The history of the bases. It also holds for later graphs, whose new commits all lie outside. */
export class BaseLine {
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

  /** A merge off the first-parent line only repeats what other commits brought in. */
  canLandWork(commit: number): boolean {
    if (!this.commits[commit] || parentCountOf(this.graph, commit) === 0) return false;

    return (
      !isMerge(this.graph, commit) || this.#arrivals.some((arrivals) => arrivals[commit] === commit)
    );
  }

  /** Whether a shallow clone's `cuts` hide a part of the base in which `branch` may have landed. */
  isCutSince({ forks }: Branch, cuts: Iterable<number>): boolean {
    for (const cut of cuts) {
      if (!this.commits[cut]) continue;
      if (!forks.some((fork) => descendsFrom(this.graph, fork, cut))) return true;
    }

    return false;
  }
}
