// Git merges copies of the blobs, in a temporary folder. Asked to write an object that it can
// already see, as the result of a merge often is, it would touch the repository's file that holds it.
import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import type { ObjectType } from '../../model/git-object.ts';
import type { ObjectId } from '../../model/ref.ts';
import { asLines, toBuffer, type Bytes } from '../../text/bytes.ts';
import type { ObjectStream } from './object-stream.ts';
import type { ObjectView } from './object-view.ts';

export interface BlobMerge {
  readonly base: ObjectId;
  readonly ours: ObjectId;
  readonly theirs: ObjectId;
}

/** The id of the merged blob, or `conflict`. */
export type MergedBlob = string;

/** Room for what deflating adds to contents that it only stores, so that one buffer takes it all. */
const DEFLATE_OVERHEAD = 1024;

/** Writes loose objects that only one merge will read, so they are neither packed nor flushed. */
class ThrowawayObjects {
  readonly #subfolders = new Set<string>();

  constructor(
    private readonly folder: string,
    private readonly objectFormat: string,
  ) {}

  /** Hashing is skipped for an object whose id is `known`. */
  write(type: ObjectType, body: Bytes, known?: ObjectId): ObjectId {
    const object = toBuffer(`${type} ${body.length}\0${body}`);
    const oid = known ?? createHash(this.objectFormat).update(object).digest('hex');
    const subfolder = join(this.folder, oid.slice(0, 2));
    const stored = deflateSync(object, { level: 0, chunkSize: object.length + DEFLATE_OVERHEAD });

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
      `tree ${this.write('tree', entries.sort().join(''))}`,
      ...parents.map((parent) => `parent ${parent}`),
      'author refs-tui <> 0 +0000',
      'committer refs-tui <> 0 +0000',
    ];

    return this.write('commit', asLines([...headers, '']));
  }
}

function blobsOf({ base, ours, theirs }: BlobMerge): ObjectId[] {
  return [base, ours, theirs];
}

/** All of `merges` are one merge to git. `folder` has their blobs. */
async function mergeCopies(
  view: ObjectView,
  folder: string,
  [ours, theirs]: readonly [ObjectId, ObjectId],
  signal?: AbortSignal,
): Promise<MergedBlob[]> {
  const env = { GIT_OBJECT_DIRECTORY: folder, GIT_ALTERNATE_OBJECT_DIRECTORIES: undefined };
  const outcome = await view.read(
    ['merge-tree', '--write-tree', '--name-only', '--no-messages', ours, theirs],
    { expect: [0, 1], env, signal },
  );
  const [tree, ...conflicts] = outcome.trim().split('\n');
  const listing = await view.read(['ls-tree', tree!], { env, signal });
  const results: MergedBlob[] = [];

  for (const [, oid, name] of listing.matchAll(/(\w+)\t(\d+)/g)) results[Number(name)] = oid!;
  for (const name of conflicts) results[Number(name)] = 'conflict';

  return results;
}

/** What each three-way merge gives; null where a blob is missing. */
export function mergeBlobs(
  view: ObjectView,
  objects: ObjectStream,
  merges: readonly BlobMerge[],
  signal?: AbortSignal,
): Promise<(MergedBlob | null)[]> {
  return view.withFolder(async (folder) => {
    const copies = new ThrowawayObjects(folder, view.objectFormat);
    const copied = new Set<ObjectId>();

    await objects.readObjects([...new Set(merges.flatMap(blobsOf))], (oid, blob) => {
      if (blob?.type === 'blob') copied.add(copies.write('blob', blob.body, oid));
    });

    const possible = merges.filter((merge) => blobsOf(merge).every((oid) => copied.has(oid)));
    const side = (name: keyof BlobMerge) => possible.map((merge) => merge[name]);
    const base = copies.commit(side('base'), []);
    const ours = copies.commit(side('ours'), [base]);
    const theirs = copies.commit(side('theirs'), [base]);
    const results = await mergeCopies(view, folder, [ours, theirs], signal);

    return merges.map((merge) => results[possible.indexOf(merge)] ?? null);
  });
}
