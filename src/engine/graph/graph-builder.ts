import type { ObjectId } from '../../model/ref.ts';
import type { StoredHistory } from '../../model/stored-history.ts';
import { CommitGraph } from './commit-graph.ts';
import { walkStored } from './stored-walk.ts';

const UNPLACED = -1;
const WAITING = -2;
const ON_STACK = -3;

/** Commits by their number of record, with node numbers for parents. */
interface Records {
  readonly times: ArrayLike<number>;
  readonly parentStart: ArrayLike<number>;
  readonly parents: ArrayLike<number>;
}

function noRecords() {
  return { times: [] as number[], parentStart: [0], parents: [] as number[] };
}

function filledFrom<Longer extends Int32Array | Float64Array>(
  old: ArrayLike<number>,
  longer: Longer,
): Longer {
  longer.set(old);

  return longer;
}

/**
 * Collects commits in any order, and puts parents before children. Each id gets a node number when
 * first seen, as a commit or as a parent, and an index in the graph at the next {@link build}.
 *
 * The first node numbers are the positions in git's stored history. A stored commit joins the graph
 * only when something that was added leads to it, so one that git has pruned never does.
 */
export class GraphBuilder {
  readonly #storedCount: number;
  readonly #unstoredNodes = new Map<ObjectId, number>();
  readonly #unstoredIds: ObjectId[] = [];
  /** The index of each node, or how far it is from having one. */
  readonly #indexes: number[];
  /** The node at each index. */
  #placed = new Int32Array();

  // What has been added since the last build.
  #storedTips: number[] = [];
  #added: number[] = [];
  #records = noRecords();

  #graph = this.#snapshot(new Int32Array(1), new Int32Array(), new Float64Array());

  constructor(readonly stored: StoredHistory | null = null) {
    this.#storedCount = stored?.size ?? 0;
    this.#indexes = new Array<number>(this.#storedCount).fill(UNPLACED);
  }

  get graph(): CommitGraph {
    return this.#graph;
  }

  add(oid: ObjectId, time: number, parents: readonly ObjectId[]): void {
    const node = this.#nodeOf(oid);
    if (node < this.#storedCount || this.#indexes[node] !== UNPLACED) return;

    const records = this.#records;
    this.#indexes[node] = WAITING;
    this.#added.push(node);

    for (const parent of parents) records.parents.push(this.#nodeOf(parent));
    records.parentStart.push(records.parents.length);
    records.times.push(time);
  }

  /** Adds a commit and all its ancestors from the stored history. False if it is not there. */
  addStored(oid: ObjectId): boolean {
    return this.#storedCount > 0 && this.#nodeOf(oid) < this.#storedCount;
  }

  /** Drops what was added since the last build, as an interrupted read may have left gaps. */
  discard(): void {
    for (const node of this.#added)
      if (this.#indexes[node] === WAITING) this.#indexes[node] = UNPLACED;

    this.#storedTips = [];
    this.#added = [];
    this.#records = noRecords();
  }

  /** A parent that was never added, as at the edge of a shallow clone, is left out. */
  build(): CommitGraph {
    const indexes = this.#indexes;

    if (this.stored) {
      const reached = walkStored(this.stored, this.#storedTips, (node) => {
        if (indexes[node] !== UNPLACED) return false;
        indexes[node] = WAITING;

        return true;
      });

      this.#place(reached, this.stored, (node) => node);
    }

    const recordOf = new Int32Array(indexes.length);
    for (const [record, node] of this.#added.entries()) recordOf[node] = record;

    this.#place(Int32Array.from(this.#added), this.#records, (node) => recordOf[node]!);
    this.discard();

    return this.#graph;
  }

  /** Extends the graph by these waiting nodes, of which the newest comes first. */
  #place(nodes: Int32Array, records: Records, recordOf: (node: number) => number): void {
    if (nodes.length === 0) return;

    const old = this.#graph;
    const size = old.size + nodes.length;
    const edgesAtMost = old.parents.length + records.parents.length;
    const placed = filledFrom(this.#placed, new Int32Array(size));
    const times = filledFrom(old.times, new Float64Array(size));
    const parentStart = filledFrom(old.parentStart, new Int32Array(size + 1));
    const parents = filledFrom(old.parents, new Int32Array(edgesAtMost));
    const indexes = this.#indexes;
    const stack: number[] = [];
    let edgeCount = old.parents.length;

    // Oldest first, so that indexes roughly follow time and walks can stop early.
    for (let index = old.size, unvisited = nodes.length; index < size;) {
      const node = stack.pop() ?? nodes[--unvisited]!;
      if (indexes[node]! >= 0) continue;

      const record = recordOf(node);
      const first = records.parentStart[record]!;
      const end = records.parentStart[record + 1]!;
      let edge = first;

      indexes[node] = ON_STACK;
      while (edge < end && indexes[records.parents[edge]!] !== WAITING) edge++;
      if (edge < end) {
        stack.push(node, records.parents[edge]!);
        continue;
      }

      for (edge = first; edge < end; edge++) {
        const parent = indexes[records.parents[edge]!]!;
        if (parent >= 0) parents[edgeCount++] = parent;
      }

      indexes[node] = index;
      placed[index] = node;
      times[index] = records.times[record]!;
      parentStart[++index] = edgeCount;
    }

    this.#placed = placed;
    this.#graph = this.#snapshot(parentStart, parents.slice(0, edgeCount), times);
  }

  #find(oid: ObjectId): number {
    const position = this.stored?.positionOf(oid) ?? UNPLACED;

    return position >= 0 ? position : (this.#unstoredNodes.get(oid) ?? UNPLACED);
  }

  /** Naming a stored commit is enough for the next build to take it in. */
  #nodeOf(oid: ObjectId): number {
    let node = this.#find(oid);

    if (node === UNPLACED) {
      node = this.#indexes.push(UNPLACED) - 1;
      this.#unstoredIds.push(oid);
      this.#unstoredNodes.set(oid, node);
    } else if (node < this.#storedCount) {
      this.#storedTips.push(node);
    }

    return node;
  }

  #idOf(node: number): ObjectId {
    return node < this.#storedCount
      ? this.stored!.idAt(node)
      : this.#unstoredIds[node - this.#storedCount]!;
  }

  #snapshot(parentStart: Int32Array, parents: Int32Array, times: Float64Array): CommitGraph {
    const idAt = (index: number) => this.#idOf(this.#placed[index]!);
    const indexOf = (oid: ObjectId) => {
      const node = this.#find(oid);

      return node === UNPLACED ? UNPLACED : Math.max(UNPLACED, this.#indexes[node]!);
    };

    return new CommitGraph(times.length, parentStart, parents, times, idAt, indexOf);
  }
}
