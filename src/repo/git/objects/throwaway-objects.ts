import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync, inflateSync } from 'node:zlib';
import type { ObjectType } from '../../../model/git-object.ts';
import type { ObjectId } from '../../../model/ref.ts';
import { asLines, toBuffer } from '../../../text/bytes.ts';

/** Room for what deflating adds to contents that it only stores, so that one buffer takes it all. */
const DEFLATE_OVERHEAD = 1024;

/** Loose objects that only one merge will read, so they are neither compressed nor flushed. */
export class ThrowawayObjects {
  readonly #subfolders = new Set<string>();

  constructor(
    readonly folder: string,
    private readonly objectFormat: string,
  ) {}

  /** Hashing is skipped for an object whose id is `known`. */
  write(type: ObjectType, body: Buffer, known?: ObjectId): ObjectId {
    const object = Buffer.concat([toBuffer(`${type} ${body.length}\0`), body]);
    const oid = known ?? createHash(this.objectFormat).update(object).digest('hex');
    const subfolder = join(this.folder, oid.slice(0, 2));
    const stored = deflateSync(object, {
      level: 0,
      memLevel: 1,
      chunkSize: object.length + DEFLATE_OVERHEAD,
    });

    if (!this.#subfolders.has(subfolder)) mkdirSync(subfolder);
    this.#subfolders.add(subfolder);
    writeFileSync(join(subfolder, oid.slice(2)), stored);

    return oid;
  }

  /** A commit in which blob number `n` is the file named `n`. */
  commit(blobs: readonly ObjectId[], parents: readonly ObjectId[]): ObjectId {
    const entries = blobs.map(
      (oid, name) => `100644 ${name}\0${Buffer.from(oid, 'hex').toString('latin1')}`,
    );
    const headers = [
      `tree ${this.write('tree', toBuffer(entries.sort().join('')))}`,
      ...parents.map((parent) => `parent ${parent}`),
      'author refs-tui <> 0 +0000',
      'committer refs-tui <> 0 +0000',
    ];

    return this.write('commit', toBuffer(asLines([...headers, ''])));
  }

  /** The blobs of a tree like those that {@link commit} makes, by their numbers. */
  readTree(oid: ObjectId): [number, ObjectId][] {
    const stored = readFileSync(join(this.folder, oid.slice(0, 2), oid.slice(2)));
    const entry = new RegExp(`100644 (\\d+)\\0(.{${oid.length / 2}})`, 'gs');
    const entries = inflateSync(stored).toString('latin1').matchAll(entry);

    return Array.from(entries, ([, name, id]) => [Number(name), toBuffer(id!).toString('hex')]);
  }
}
