import type { ObjectId } from '../../../model/ref.ts';

const SIGNATURE = 'ff744f6300000002';
const ID_SIZE = 20;
const FAN_OUT_START = 8;
const IDS_START = FAN_OUT_START + 256 * 4;
const LARGE_OFFSET = 0x8000_0000;

/** A pack's `.idx` file, version 2, searched as it lies. */
export class PackIndex {
  readonly #count: number;

  constructor(private readonly file: Buffer) {
    if (file.toString('hex', 0, FAN_OUT_START) !== SIGNATURE) {
      throw new RangeError('its index is not of version 2');
    }

    this.#count = file.readUInt32BE(IDS_START - 4);
    if (file.length < IDS_START + this.#count * (ID_SIZE + 8)) {
      throw new RangeError('its index is cut short');
    }
  }

  /** Where the object starts in the pack, or null. */
  offsetOf(oid: ObjectId): number | null {
    const position = this.#lowerBound(oid);
    if (position === this.#count || this.#idAt(position) !== oid) return null;

    // After the ids come a checksum for each, an offset for each, and the offsets beyond 2 GB.
    const offsets = IDS_START + this.#count * (ID_SIZE + 4);
    const offset = this.file.readUInt32BE(offsets + position * 4);
    if (offset < LARGE_OFFSET) return offset;

    const large = offsets + this.#count * 4 + (offset - LARGE_OFFSET) * 8;

    return Number(this.file.readBigUInt64BE(large));
  }

  idsStartingWith(prefix: string): ObjectId[] {
    const start = this.#lowerBound(prefix);
    const length = this.#lowerBound(`${prefix}g`) - start;

    return Array.from({ length }, (_, index) => this.#idAt(start + index));
  }

  #idAt(position: number): ObjectId {
    const start = IDS_START + position * ID_SIZE;

    return this.file.toString('hex', start, start + ID_SIZE);
  }

  /** The fan-out table counts the ids up to each first byte. */
  #lowerBound(hex: string): number {
    const entry = FAN_OUT_START + Number.parseInt(hex.slice(0, 2), 16) * 4;
    let low = entry === FAN_OUT_START ? 0 : this.file.readUInt32BE(entry - 4);
    let high = this.file.readUInt32BE(entry);

    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#idAt(middle) < hex) low = middle + 1;
      else high = middle;
    }

    return low;
  }
}
