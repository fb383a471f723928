import { closeSync, openSync, readSync } from 'node:fs';
import { inflateSync } from 'node:zlib';
import { hasCode } from '../../../model/errors.ts';
import type { ObjectId } from '../../../model/ref.ts';
import { applyDelta, LONGEST_HEADER, parseEntryHeader } from '../../packs/pack-format.ts';
import type { PackIndex } from '../../packs/pack-index.ts';
import type { StoredObject } from './library.ts';

const CACHE_BYTES = 16 * 1024 * 1024;

function readAt(descriptor: number, start: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);

  return buffer.subarray(0, readSync(descriptor, buffer, 0, length, start));
}

/** Nothing records how long the deflated data is, but it is hardly ever longer than `size`. */
function inflateAt(descriptor: number, start: number, size: number): Buffer {
  for (let length = size + 64; ; length *= 2) {
    const deflated = readAt(descriptor, start, length);

    try {
      return inflateSync(deflated, { chunkSize: size + 64, maxOutputLength: size + 1 });
    } catch (error) {
      if (!hasCode(error, 'Z_BUF_ERROR') || deflated.length < length) throw error;
    }
  }
}

/** Reads only the entries that an object needs, where isomorphic-git would load the whole pack. */
export class PackReader {
  /** Objects by offset: neighbours in history mostly share their chain of deltas. */
  readonly #cache = new Map<number, StoredObject>();
  #cachedBytes = 0;

  constructor(
    private readonly path: string,
    private readonly index: PackIndex,
  ) {}

  read(oid: ObjectId): StoredObject {
    // Not kept open, which would pin a pack that git has deleted.
    const descriptor = openSync(this.path, 'r');

    try {
      return this.#readChain(descriptor, this.#offsetOf(oid));
    } finally {
      closeSync(descriptor);
    }
  }

  #offsetOf(oid: ObjectId): number {
    const offset = this.index.offsetOf(oid);
    if (offset === null) throw new RangeError(`it lacks the object ${oid}`);

    return offset;
  }

  #readChain(descriptor: number, start: number): StoredObject {
    const deltas = new Map<number, Buffer>();
    let offset = start;
    let object = this.#cache.get(offset);

    while (!object) {
      if (offset <= 0 || deltas.has(offset)) throw new RangeError('a delta has no base');

      const header = readAt(descriptor, offset, LONGEST_HEADER);
      const { content, size, length } = parseEntryHeader(header);
      const data = inflateAt(descriptor, offset + length, size);

      if ('type' in content) {
        object = { type: content.type, body: data };
      } else {
        deltas.set(offset, data);
        offset = 'base' in content ? this.#offsetOf(content.base) : offset - content.distance;
        object = this.#cache.get(offset);
      }
    }

    for (const [next, delta] of [...deltas].reverse()) {
      this.#remember(offset, object);
      object = { type: object.type, body: applyDelta(object.body, delta) };
      offset = next;
    }

    return object;
  }

  #remember(offset: number, object: StoredObject): void {
    if (this.#cache.has(offset)) return;
    if (this.#cachedBytes > CACHE_BYTES) {
      this.#cache.clear();
      this.#cachedBytes = 0;
    }

    this.#cache.set(offset, object);
    this.#cachedBytes += object.body.length;
  }
}
