import type { ObjectId } from '../../model/ref.ts';

const FAN_OUT_SIZE = 256 * 4;
const FIRST_STRIDE = 8;

export function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/**
 * Sorted ids, as pack indexes and commit-graph files hold them, searched as they lie. The fan-out
 * table counts the ids up to each first byte.
 */
export class IdTable {
  readonly size: number;
  readonly #fanOut: DataView;
  readonly #words: DataView;
  /** Holds the id that is being looked for. */
  readonly #wanted: Buffer;
  readonly #wantedWords: DataView;

  constructor(
    fanOut: Buffer,
    private readonly ids: Buffer,
    private readonly idSize: number,
  ) {
    this.#fanOut = viewOf(fanOut);
    this.#words = viewOf(ids);
    this.#wanted = Buffer.alloc(idSize);
    this.#wantedWords = viewOf(this.#wanted);
    this.size = this.#fanOut.getUint32(FAN_OUT_SIZE - 4);

    if (ids.length < this.size * idSize) throw new RangeError('its table of ids is cut short');
  }

  idAt(position: number): ObjectId {
    return this.ids.toString('hex', position * this.idSize, (position + 1) * this.idSize);
  }

  /** -1 for an id that is not in the table. */
  positionOf(oid: ObjectId): number {
    const isWhole =
      oid.length === 2 * this.idSize && this.#wanted.write(oid, 'hex') === this.idSize;

    return isWhole ? this.#find(this.#wantedWords, 0) : -1;
  }

  /** As {@link positionOf}, for many whole ids. Decoding them together is several times quicker. */
  positionsOf(ids: readonly ObjectId[]): Int32Array {
    const wanted = viewOf(Buffer.from(ids.join(''), 'hex'));
    const positions = new Int32Array(ids.length);

    for (let index = 0; index < ids.length; index++) {
      positions[index] = this.#find(wanted, index * this.idSize);
    }

    return positions;
  }

  idsStartingWith(prefix: string): ObjectId[] {
    const lowest = Buffer.from(prefix.padEnd(2 * this.idSize, '0'), 'hex');
    const found: ObjectId[] = [];
    let position = this.#lowerBound(viewOf(lowest), 0);

    while (position < this.size && this.idAt(position).startsWith(prefix)) {
      found.push(this.idAt(position++));
    }

    return found;
  }

  #find(wanted: DataView, start: number): number {
    const position = this.#lowerBound(wanted, start);

    return position < this.size && this.#compare(position, wanted, start) === 0 ? position : -1;
  }

  /** The position of the first id that is not before the one at `start` in `wanted`. */
  #lowerBound(wanted: DataView, start: number): number {
    const entry = wanted.getUint8(start) * 4;
    let low = entry === 0 ? 0 : this.#fanOut.getUint32(entry - 4);
    let high = this.#fanOut.getUint32(entry);

    // Ids are spread evenly, so the next two bytes tell closely where to look.
    let probe = low + Math.floor(((high - low) * wanted.getUint16(start + 1)) / 0x10000);

    for (let stride = FIRST_STRIDE; low < high; stride *= 2) {
      if (this.#compare(probe, wanted, start) < 0) {
        low = probe + 1;
        probe = Math.min(probe + stride, (low + high) >>> 1);
      } else {
        high = probe;
        probe = Math.max(probe - stride, (low + high) >>> 1);
      }
    }

    return low;
  }

  #compare(position: number, wanted: DataView, start: number): number {
    for (let byte = 0; byte < this.idSize; byte += 4) {
      const stored = this.#words.getUint32(position * this.idSize + byte);
      const other = wanted.getUint32(start + byte);
      if (stored !== other) return stored < other ? -1 : 1;
    }

    return 0;
  }
}
