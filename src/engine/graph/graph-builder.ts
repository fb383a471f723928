import type { ObjectId } from '../../model/ref.ts';
import type { StoredHistory } from '../../model/stored-history.ts';
import { CommitGraph } from './commit-graph.ts';
import { walkStored } from './stored-walk.ts';

const UNPLACED = -1;
const ON_STACK = -2;

function extended(old: Int32Array, added: readonly number[]): Int32Array {
  const array = new Int32Array(old.length + added.length);
  array.set(old);
  array.set(added, old.length);

  return array;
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
  readonly #nodes = new Map<ObjectId, number>();
  readonly #unstoredIds: ObjectId[] = [];
  readonly #indexes: number[];
  /** The node at each index of the graph. */
  readonly #placed: number[] = [];

  // Commits added since the last build: `#records` holds time, parent count and parents in a row.
  #records: number[] = [];
  readonly #recordOf: number[];
  #added: number[] = [];
  #storedTips: number[] = [];

  #graph = this.#snapshot(new Int32Array(1), new Int32Array(), new Float64Array());

  constructor(readonly stored: StoredHistory | null = null) {
    this.#storedCount = stored?.size ?? 0;
    this.#indexes = new Array<number>(this.#storedCount).fill(UNPLACED);
    this.#recordOf = this.#indexes.slice();
  }

  get graph(): CommitGraph {
    return this.#graph;
  }

  add(oid: ObjectId, time: number, parents: readonly ObjectId[]): void {
    const node = this.#nodeOf(oid);
    if (!this.#isNew(node)) return;

    this.#startRecord(node, time, parents.length);
    for (const parent of parents) this.#records.push(this.#nodeOf(parent));
  }

  /** Adds a commit and all its ancestors from the stored history. False if it is not there. */
  addStored(oid: ObjectId): boolean {
    return this.#storedCount > 0 && this.#nodeOf(oid) < this.#storedCount;
  }

  /** Drops what was added since the last build, as an interrupted read may have left gaps. */
  discard(): void {
    for (const node of this.#added) this.#recordOf[node] = UNPLACED;
    this.#records = [];
    this.#added = [];
    this.#storedTips = [];
  }

  /** A parent that was never added, as at the edge of a shallow clone, is left out. */
  build(): CommitGraph {
    if (this.stored) this.#addStoredAncestors(this.stored);

    const old = this.#graph;
    const records = this.#records;
    const indexes = this.#indexes;
    const times = new Float64Array(old.size + this.#added.length);
    const starts: number[] = [];
    const parents: number[] = [];
    const stack: number[] = [];

    times.set(old.times);

    // Oldest first, so that indexes roughly follow time and walks can stop early.
    for (const root of this.#added.reverse()) {
      if (indexes[root] === UNPLACED) stack.push(root);

      while (stack.length > 0) {
        const node = stack.at(-1)!;
        const first = this.#recordOf[node]! + 2;
        const end = first + records[first - 1]!;
        let next = first;

        indexes[node] = ON_STACK;
        while (next < end && !this.#awaitsPlace(records[next]!)) next++;
        if (next < end) {
          stack.push(records[next]!);
          continue;
        }

        for (let position = first; position < end; position++) {
          const parent = indexes[records[position]!]!;
          if (parent >= 0) parents.push(parent);
        }

        stack.pop();
        indexes[node] = this.#placed.length;
        times[this.#placed.length] = records[first - 2]!;
        starts.push(old.parents.length + parents.length);
        this.#placed.push(node);
      }
    }

    this.discard();
    this.#graph = this.#snapshot(
      extended(old.parentStart, starts),
      extended(old.parents, parents),
      times,
    );

    return this.#graph;
  }

  #awaitsPlace(node: number): boolean {
    return this.#indexes[node] === UNPLACED && this.#recordOf[node] !== UNPLACED;
  }

  #isNew(node: number): boolean {
    return this.#indexes[node] === UNPLACED && this.#recordOf[node] === UNPLACED;
  }

  #startRecord(node: number, time: number, parentCount: number): void {
    this.#recordOf[node] = this.#records.length;
    this.#added.push(node);
    this.#records.push(time, parentCount);
  }

  #addStoredAncestors(stored: StoredHistory): void {
    const { times, parentStart, parents } = stored;

    walkStored(
      stored,
      this.#storedTips,
      (node) => this.#isNew(node),
      (node) => {
        const end = parentStart[node + 1]!;

        this.#startRecord(node, times[node]!, end - parentStart[node]!);
        for (let edge = parentStart[node]!; edge < end; edge++) this.#records.push(parents[edge]!);
      },
    );
  }

  #find(oid: ObjectId): number {
    return this.#nodes.get(oid) ?? this.stored?.positionOf(oid) ?? UNPLACED;
  }

  /** Naming a stored commit is enough for the next build to take it in. */
  #nodeOf(oid: ObjectId): number {
    let node = this.#find(oid);

    if (node === UNPLACED) {
      node = this.#indexes.push(UNPLACED) - 1;
      this.#recordOf.push(UNPLACED);
      this.#unstoredIds.push(oid);
      this.#nodes.set(oid, node);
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

      return node === UNPLACED ? UNPLACED : this.#indexes[node]!;
    };

    return new CommitGraph(times.length, parentStart, parents, times, idAt, indexOf);
  }
}
