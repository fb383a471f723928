import type { ObjectId } from './ref.ts';

/**
 * The commits in git's commit-graph file, each known by its position there. It holds every ancestor
 * of each, but lacks newer commits, and may name some that have since been pruned.
 */
export interface StoredHistory {
  readonly size: number;
  /** Commit times, in seconds since the epoch. */
  readonly times: Float64Array;
  /** The parents of `i` are `parents[parentStart[i]]` up to `parents[parentStart[i + 1]]`. */
  readonly parentStart: Int32Array;
  readonly parents: Int32Array;
  /** -1 for anything that is not stored. */
  positionOf(oid: ObjectId): number;
  idAt(position: number): ObjectId;
}
