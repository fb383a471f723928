import type { ObjectId } from '../../model/ref.ts';
import { CommitGraph } from './commit-graph.ts';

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
 */
export class GraphBuilder {
  readonly #nodes = new Map<ObjectId, number>();
  readonly #nodeIds: ObjectId[] = [];
  readonly #indexes: number[] = [];
  readonly #ids: ObjectId[] = [];

  // Commits added since the last build: `#records` holds time, parent count and parents in a row.
  #records: number[] = [];
  readonly #recordOf: number[] = [];
  #added: number[] = [];

  #graph = this.#snapshot(new Int32Array(1), new Int32Array(), new Float64Array());

  get graph(): CommitGraph {
    return this.#graph;
  }

  add(oid: ObjectId, time: number, parents: readonly ObjectId[]): void {
    const node = this.#nodeOf(oid);
    if (this.#indexes[node] !== UNPLACED || this.#recordOf[node] !== UNPLACED) return;

    this.#recordOf[node] = this.#records.length;
    this.#added.push(node);
    this.#records.push(time, parents.length);
    for (const parent of parents) this.#records.push(this.#nodeOf(parent));
  }

  /** Drops what was added since the last build, as an interrupted read may have left gaps. */
  discard(): void {
    for (const node of this.#added) this.#recordOf[node] = UNPLACED;
    this.#records = [];
    this.#added = [];
  }

  /** A parent that was never added, as at the edge of a shallow clone, is left out. */
  build(): CommitGraph {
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
        indexes[node] = this.#ids.length;
        times[this.#ids.length] = records[first - 2]!;
        starts.push(old.parents.length + parents.length);
        this.#ids.push(this.#nodeIds[node]!);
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

  #nodeOf(oid: ObjectId): number {
    let node = this.#nodes.get(oid);

    if (node === undefined) {
      node = this.#nodeIds.push(oid) - 1;
      this.#nodes.set(oid, node);
      this.#indexes.push(UNPLACED);
      this.#recordOf.push(UNPLACED);
    }

    return node;
  }

  #snapshot(parentStart: Int32Array, parents: Int32Array, times: Float64Array): CommitGraph {
    return new CommitGraph(times.length, parentStart, parents, times, this.#ids, (oid) => {
      const node = this.#nodes.get(oid);

      return node === undefined ? UNPLACED : this.#indexes[node]!;
    });
  }
}
