import { TreeDiffs } from '../diffs/tree-diffs.ts';
import { mergeBlobs, type BlobMerge } from './merge-blobs.ts';
import { ObjectStream } from './object-stream.ts';
import type { ObjectView } from './object-view.ts';

/** A few gits that answer any number of questions, until `close`. Each starts when first needed. */
export function openWorkers(view: ObjectView, signal?: AbortSignal) {
  const trees = new TreeDiffs(view, signal);
  const objects = new ObjectStream(view, signal);

  return {
    trees,
    objects,
    mergeBlobs: (merges: readonly BlobMerge[]) => mergeBlobs(view, objects, merges, signal),
    close: () => Promise.all([trees.close(), objects.close()]),
  };
}
