import { lineSum } from '../../engine/verdicts/fingerprint.ts';
import type { GitObject } from '../../model/git-object.ts';
import type { ObjectId } from '../../model/ref.ts';
import { diffCommits, type DiffRequest } from '../../repo/git/diff-trees.ts';
import { mergeBlobs, readSizes, type BlobMerge } from '../../repo/git/merge-blobs.ts';
import type { ObjectView } from '../../repo/git/object-view.ts';
import { readObjects } from '../../repo/git/read-objects.ts';
import { batched } from './batched.ts';

/** Summing the lines of a larger file would keep keys waiting. */
const LARGEST_SUMMED = 3 * 2 ** 20;

export type Evidence = ReturnType<typeof openEvidence>;

/** The questions that a verdict asks of git. Null is the answer where an object is missing. */
export function openEvidence(view: ObjectView, signal?: AbortSignal) {
  async function digest<T>(ids: readonly ObjectId[], summarize: (object: GitObject) => T) {
    const summaries = new Map<ObjectId, T | null>();
    const visit = (oid: ObjectId, object: GitObject | null) => {
      summaries.set(oid, object && summarize(object));
    };
    await readObjects(view, [...new Set(ids)], visit, { everyBody: true, signal });

    return summaries;
  }

  return {
    diff: batched((requests: DiffRequest[]) => diffCommits(view, requests, signal)),

    commit: batched(async (ids: ObjectId[]) => {
      const commits = await digest(ids, (commit) => commit);

      return ids.map((oid) => commits.get(oid) ?? null);
    }),

    /** Also null for a blob too large to sum. */
    lineSum: batched(async (ids: ObjectId[]) => {
      const sizes = await readSizes(view, ids, signal);
      const readable = ids.filter((_, index) => (sizes[index] ?? Infinity) <= LARGEST_SUMMED);
      const sums = await digest(readable, ({ body }) => lineSum(body));

      return ids.map((oid) => sums.get(oid) ?? null);
    }),

    /** The id of the merged blob, or `conflict`. */
    merge: batched(async (merges: BlobMerge[]) => {
      const ids = merges.flatMap(({ base, ours, theirs }) => [base, ours, theirs]);
      const sizes = await readSizes(view, ids, signal);
      const whole = merges.filter(
        (_, index) => !sizes.slice(3 * index, 3 * index + 3).includes(null),
      );

      const blobs = whole.length > 0 ? await mergeBlobs(view, whole, signal) : [];
      const outcomes = new Map(whole.map((merge, index) => [merge, blobs[index] ?? 'conflict']));

      return merges.map((merge) => outcomes.get(merge) ?? null);
    }),
  };
}
