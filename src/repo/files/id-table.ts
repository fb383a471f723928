import type { ObjectId } from '../../model/ref.ts';

const FAN_OUT_SIZE = 256 * 4;

/** The value of each lower-case hexadecimal digit, by its character code. */
const DIGITS = new Uint8Array(128);
for (let value = 0; value < 16; value++) DIGITS[value.toString(16).charCodeAt(0)] = value;

/** The four bytes of an id that start at this one, as a number. */
function wordOf(oid: ObjectId, byte: number): number {
  let word = 0;
  for (let digit = 2 * byte; digit < 2 * byte + 8; digit++) {
    word = (word << 4) | DIGITS[oid.charCodeAt(digit)]!;
  }

  return word >>> 0;
}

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

  constructor(
    fanOut: Buffer,
    private readonly ids: Buffer,
    private readonly idSize: number,
  ) {
    this.#fanOut = viewOf(fanOut);
    this.#words = viewOf(ids);
    this.size = this.#fanOut.getUint32(FAN_OUT_SIZE - 4);

    if (ids.length < this.size * idSize) throw new RangeError('its table of ids is cut short');
  }

  idAt(position: number): ObjectId {
    return this.ids.toString('hex', position * this.idSize, (position + 1) * this.idSize);
  }

  /** -1 for an id that is not in the table. */
  positionOf(oid: ObjectId): number {
    const position = this.lowerBound(oid);
    const isThere = position < this.size && oid.length === 2 * this.idSize;

    return isThere && this.#compare(position, oid, 0) === 0 ? position : -1;
  }

  /** The position of the first id that is not before this one, which must be whole. */
  lowerBound(oid: ObjectId): number {
    const first = wordOf(oid, 0);
    const entry = (first >>> 24) * 4;
    let low = entry === 0 ? 0 : this.#fanOut.getUint32(entry - 4);
    let high = this.#fanOut.getUint32(entry);

    while (low < high) {
      const middle = (low + high) >>> 1;
      const word = this.#words.getUint32(middle * this.idSize);

      if (word < first || (word === first && this.#compare(middle, oid, 4) < 0)) low = middle + 1;
      else high = middle;
    }

    return low;
  }

  #compare(position: number, oid: ObjectId, fromByte: number): number {
    for (let byte = fromByte; byte < this.idSize; byte += 4) {
      const stored = this.#words.getUint32(position * this.idSize + byte);
      const wanted = wordOf(oid, byte);
      if (stored !== wanted) return stored < wanted ? -1 : 1;
    }

    return 0;
  }
}
