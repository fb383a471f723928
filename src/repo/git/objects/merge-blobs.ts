// Git merges copies of the blobs, in a temporary folder. Asked to write an object that it can
// already see, as the result of a merge often is, it would touch the repository's file that holds it.
import type { ObjectId } from '../../../model/ref.ts';
import type { ObjectStream } from './object-stream.ts';
import type { ObjectView } from './object-view.ts';
import { ThrowawayObjects } from './throwaway-objects.ts';

export interface BlobMerge {
  readonly base: ObjectId;
  readonly ours: ObjectId;
  readonly theirs: ObjectId;
}

/** The id of the merged blob, or `conflict`. */
export type MergedBlob = string;

function blobsOf({ base, ours, theirs }: BlobMerge): ObjectId[] {
  return [base, ours, theirs];
}

/** All of `merges` are one merge to git, since starting it costs more than most merges do. */
async function mergeCopies(
  view: ObjectView,
  copies: ThrowawayObjects,
  merges: readonly BlobMerge[],
  signal?: AbortSignal,
): Promise<Map<BlobMerge, MergedBlob>> {
  const side = (name: keyof BlobMerge) => merges.map((merge) => merge[name]);
  const base = copies.commit(side('base'), []);
  const tips = [copies.commit(side('ours'), [base]), copies.commit(side('theirs'), [base])];
  const env = { GIT_OBJECT_DIRECTORY: copies.folder, GIT_ALTERNATE_OBJECT_DIRECTORIES: undefined };

  const outcome = await view.read(
    ['merge-tree', '--write-tree', '--name-only', '--no-messages', ...tips],
    { expect: [0, 1], env, signal },
  );
  const [tree, ...conflicts] = outcome.trim().split('\n');
  const results = new Map<BlobMerge, MergedBlob>();

  for (const [name, oid] of copies.readTree(tree!)) results.set(merges[name]!, oid);
  for (const name of conflicts) results.set(merges[Number(name)]!, 'conflict');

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

    await objects.readContents(merges.flatMap(blobsOf), (oid, blob) => {
      if (blob) copied.add(copies.write('blob', blob, oid));
    });

    const possible = merges.filter((merge) => blobsOf(merge).every((oid) => copied.has(oid)));
    const results = await mergeCopies(view, copies, possible, signal);

    return merges.map((merge) => results.get(merge) ?? null);
  });
}
