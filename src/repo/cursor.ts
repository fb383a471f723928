import type { ObjectId } from '../model/ref.ts';
import type { Bytes } from '../text/bytes.ts';

/** Reads git's binary formats from front to back. Reading past the end throws a `RangeError`. */
export class Cursor {
  constructor(
    private readonly buffer: Buffer,
    public position = 0,
  ) {}

  get isAtEnd(): boolean {
    return this.position >= this.buffer.length;
  }

  byte(): number {
    return this.buffer.readUInt8(this.position++);
  }

  take(length: number): Buffer {
    return this.buffer.subarray(this.#advance(length), this.position);
  }

  bytes(length: number): Bytes {
    return this.buffer.toString('latin1', this.#advance(length), this.position);
  }

  objectId(hexLength: number): ObjectId {
    return this.buffer.toString('hex', this.#advance(hexLength / 2), this.position);
  }

  /** Seven bits a byte, the highest first, as in reftables and in the offsets of deltas. */
  varint(): number {
    let byte = this.byte();
    let value = byte & 0x7f;

    while (byte & 0x80) {
      byte = this.byte();
      value = (value + 1) * 128 + (byte & 0x7f);
    }

    return value;
  }

  /** Seven bits a byte, the lowest first, as in the sizes of packed objects. */
  size(): number {
    let value = 0;

    for (let weight = 1; ; weight *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * weight;
      if (byte < 0x80) return value;
    }
  }

  #advance(length: number): number {
    const start = this.position;

    this.position += length;
    if (this.position > this.buffer.length) throw new RangeError('the data ends too early');

    return start;
  }
}
