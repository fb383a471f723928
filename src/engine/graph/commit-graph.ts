import type { ObjectId } from '../../model/ref.ts';

/**
 * History in typed arrays. A commit is known by its index, and every parent's index is lower than
 * its children's, so most questions are one pass over the arrays. A graph never changes; a later
 * one from the same builder gives the same commits the same indexes.
 */
export class CommitGraph {
  constructor(
    readonly size: number,
    /** The parents of commit `i` are `parents[parentStart[i]]` up to `parents[parentStart[i + 1]]`. */
    readonly parentStart: Int32Array,
    readonly parents: Int32Array,
    /** Commit times, in seconds since the epoch. */
    readonly times: Float64Array,
    readonly idAt: (index: number) => ObjectId,
    private readonly lookUp: (oid: ObjectId) => number,
  ) {}

  /** -1 for anything that is not a commit in this graph. */
  indexOf(oid: ObjectId | null): number {
    const index = oid === null ? -1 : this.lookUp(oid);

    return index < this.size ? index : -1;
  }

  parentCountOf(index: number): number {
    return this.parentStart[index + 1]! - this.parentStart[index]!;
  }

  isMerge(index: number): boolean {
    return this.parentCountOf(index) > 1;
  }

  /** -1 for a root. */
  firstParentOf(index: number): number {
    return this.parentCountOf(index) > 0 ? this.parents[this.parentStart[index]!]! : -1;
  }

  parentsOf(index: number): Int32Array {
    return this.parents.subarray(this.parentStart[index], this.parentStart[index + 1]);
  }
}
