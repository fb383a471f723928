import type { ObjectId } from '../../model/ref.ts';
import { IdTable, viewOf } from '../files/id-table.ts';

const SIGNATURE = 'ff744f6300000002';
const FAN_OUT_START = 8;
const IDS_START = FAN_OUT_START + 256 * 4;
const LARGE_OFFSET = 0x8000_0000;

/** A pack's `.idx` file, version 2, searched as it lies. */
export class PackIndex {
  readonly ids: IdTable;
  /** An offset for each id, and then the offsets beyond 2 GB. */
  readonly #offsets: DataView;

  constructor(file: Buffer, idSize = 20) {
    if (file.toString('hex', 0, FAN_OUT_START) !== SIGNATURE) {
      throw new RangeError('its index is not of version 2');
    }

    const count = file.readUInt32BE(IDS_START - 4);
    if (file.length < IDS_START + count * (idSize + 8)) {
      throw new RangeError('its index is cut short');
    }

    // Between the ids and the offsets lies a checksum for each.
    this.ids = new IdTable(file.subarray(FAN_OUT_START), file.subarray(IDS_START), idSize);
    this.#offsets = viewOf(file.subarray(IDS_START + count * (idSize + 4)));
  }

  /** Where the object starts in the pack, or null. */
  offsetOf(oid: ObjectId): number | null {
    const position = this.ids.positionOf(oid);

    return position < 0 ? null : this.offsetAt(position);
  }

  offsetAt(position: number): number {
    const offset = this.#offsets.getUint32(position * 4);
    if (offset < LARGE_OFFSET) return offset;

    return Number(this.#offsets.getBigUint64(this.ids.size * 4 + (offset - LARGE_OFFSET) * 8));
  }
}
