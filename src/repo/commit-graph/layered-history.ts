import type { ObjectId } from '../../model/ref.ts';
import type { StoredHistory } from '../../model/stored-history.ts';
import type { IdTable } from '../files/id-table.ts';
import type { Layer } from './layer.ts';

const NO_PARENT = 0x7000_0000;

/** In a second parent, it makes the rest an index into the edges. There, it marks the last parent. */
const TOP_BIT = 1 << 31;

/** The commits of a chain of layers. Positions run on from each layer into the one above it. */
export class LayeredHistory implements StoredHistory {
  readonly size: number;
  readonly times: Float64Array;
  readonly parentStart: Int32Array;
  readonly parents: Int32Array;

  readonly #tables: { readonly start: number; readonly ids: IdTable }[] = [];
  #edgeCount = 0;

  /** The lowest layer comes first. */
  constructor(layers: readonly Layer[]) {
    const furtherParents = layers.reduce((sum, { edges }) => sum + (edges.byteLength >> 2), 0);

    this.size = layers.reduce((sum, { ids }) => sum + ids.size, 0);
    this.times = new Float64Array(this.size);
    this.parentStart = new Int32Array(this.size + 1);
    this.parents = new Int32Array(2 * this.size + furtherParents);

    let start = 0;
    for (const layer of layers) {
      this.#tables.push({ start, ids: layer.ids });
      this.#decode(layer, start);
      start += layer.ids.size;
    }
  }

  positionOf(oid: ObjectId): number {
    for (const { start, ids } of this.#tables) {
      const position = ids.positionOf(oid);
      if (position >= 0) return start + position;
    }

    return -1;
  }

  idAt(position: number): ObjectId {
    const { start, ids } = this.#tables.findLast((table) => table.start <= position)!;

    return ids.idAt(position - start);
  }

  #decode({ ids, idSize, records, edges }: Layer, start: number): void {
    for (let index = 0; index < ids.size; index++) {
      const afterTree = index * (idSize + 16) + idSize;
      const first = records.getInt32(afterTree);
      const second = records.getInt32(afterTree + 4);

      if (first !== NO_PARENT) this.#addParent(first);
      if (second & TOP_BIT) this.#addFurtherParents(edges, second & ~TOP_BIT);
      else if (second !== NO_PARENT) this.#addParent(second);
      this.parentStart[start + index + 1] = this.#edgeCount;

      // A time has 34 bits, of which the highest two share a word with the generation.
      const highBits = records.getInt32(afterTree + 8) & 3;
      this.times[start + index] = highBits * 2 ** 32 + records.getUint32(afterTree + 12);
    }
  }

  #addFurtherParents(edges: DataView, firstEdge: number): void {
    for (let edge = firstEdge, word = 0; !(word & TOP_BIT); edge++) {
      word = edges.getInt32(edge * 4);
      this.#addParent(word & ~TOP_BIT);
    }
  }

  #addParent(position: number): void {
    if (position < 0 || position >= this.size || this.#edgeCount === this.parents.length) {
      throw new RangeError('a parent is out of range');
    }

    this.parents[this.#edgeCount++] = position;
  }
}
