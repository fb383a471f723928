import { lineSum } from '../../engine/verdicts/fingerprint.ts';
import type { GitObject } from '../../model/git-object.ts';
import type { ObjectId } from '../../model/ref.ts';
import { diffCommits, type DiffRequest } from '../../repo/git/diff-trees.ts';
import { mergeBlobs, readSizes, type BlobMerge } from '../../repo/git/merge-blobs.ts';
import type { ObjectView } from '../../repo/git/object-view.ts';
import { readObjects } from '../../repo/git/read-objects.ts';
import { Batcher } from './batcher.ts';

/** Summing the lines of a larger file would keep keys waiting. */
const LARGEST_SUMMED = 3 * 2 ** 20;

export type Evidence = ReturnType<typeof openEvidence>;

/** The questions that a verdict asks of git. Null is the answer where an object is missing. */
export function openEvidence(view: ObjectView, signal?: AbortSignal) {
  const batcher = new Batcher();

  async function digest<T>(ids: readonly ObjectId[], summarize: (object: GitObject) => T) {
    const summaries = new Map<ObjectId, T | null>();
    const visit = (oid: ObjectId, object: GitObject | null) => {
      summaries.set(oid, object && summarize(object));
    };
    await readObjects(view, [...new Set(ids)], visit, { everyBody: true, signal });

    return summaries;
  }

  return {
    /** Lets callers go on one by one, so that together they do not keep keys waiting. */
    turn: batcher.add(0, async (turns: void[]) => {
      signal?.throwIfAborted();

      return turns;
    }),

    diff: batcher.add(1, (requests: DiffRequest[]) => diffCommits(view, requests, signal)),

    commit: batcher.add(1, async (ids: ObjectId[]) => {
      const commits = await digest(ids, (commit) => commit);

      return ids.map((oid) => commits.get(oid) ?? null);
    }),

    /** Also null for a blob too large to sum. */
    lineSum: batcher.add(2, async (ids: ObjectId[]) => {
      const sizes = await readSizes(view, ids, signal);
      const readable = ids.filter((oid) => (sizes.get(oid) ?? Infinity) <= LARGEST_SUMMED);
      const sums = await digest(readable, ({ body }) => lineSum(body));

      return ids.map((oid) => sums.get(oid) ?? null);
    }),

    merge: batcher.add(6, (merges: BlobMerge[]) => mergeBlobs(view, merges, signal)),
  };
}
