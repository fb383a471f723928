import type { GitObject } from '../model/git-object.ts';
import type { ObjectId } from '../model/ref.ts';
import type { BlobMerge, DiffRequest, ObjectTools } from '../repo/repository.ts';
import type { Bytes } from '../text/bytes.ts';
import { Batcher } from './batcher.ts';
import type { CommitSource } from './commit-source.ts';
import { LineCounts, lineSum } from './line-counts.ts';

/** Hashing the lines of a larger file would block the screen's key handling. */
const LARGEST_TEXT = 3 * 2 ** 20;

export type ObjectReader = ReturnType<typeof openObjectReader>;

/** Null on the embedded backend, which cannot diff or merge. */
export function objectToolsOf(repository: CommitSource['repository']): ObjectTools | null {
  return repository.backend === 'git' ? repository.usingGit('verdicts').openObjectTools() : null;
}

/** Reads diffs, commits and blobs from git in batches. A read gives null if an object is missing. */
export function openObjectReader(tools: ObjectTools, signal?: AbortSignal) {
  const batcher = new Batcher();

  async function digest<T>(ids: readonly ObjectId[], summarize: (object: GitObject) => T) {
    const summaries = new Map<ObjectId, T | null>();
    const visit = (oid: ObjectId, object: GitObject | null) => {
      summaries.set(oid, object && summarize(object));
    };
    await tools.readObjects([...new Set(ids)], visit, { everyBody: true, signal });

    return summaries;
  }

  /** Makes a reader that summarizes a blob. A blob that is too large gives only its size. */
  function blobReader<T>(summarize: (contents: Bytes) => T) {
    return batcher.add(2, async (ids: ObjectId[]) => {
      const sizes = await tools.readSizes(ids, signal);
      const readable = ids.filter((oid) => (sizes.get(oid) ?? Infinity) <= LARGEST_TEXT);
      const summaries = await digest(readable, ({ body }) => summarize(body));

      return ids.map((oid) => {
        const size = sizes.get(oid);

        return size === undefined ? null : { size, summary: summaries.get(oid) ?? null };
      });
    });
  }

  const askRenames = batcher.add(1, (requests: DiffRequest[]) =>
    tools.findRenames(requests, signal),
  );
  const renamesAsked = new Map<string, ReturnType<typeof askRenames>>();

  return {
    /** Yields to the event loop, so that hundreds of searches together do not block key handling. */
    turn: batcher.add(0, async (turns: void[]) => {
      signal?.throwIfAborted();

      return turns;
    }),

    diff: batcher.add(1, (requests: DiffRequest[]) => tools.diffCommits(requests, signal)),

    /** Cached, because many branches need the renames of the same commit of the base. */
    renames(request: DiffRequest) {
      const key = `${request.from} ${request.to}`;
      const answer = renamesAsked.get(key) ?? askRenames(request);
      renamesAsked.set(key, answer);

      return answer;
    },

    commit: batcher.add(1, async (ids: ObjectId[]) => {
      const commits = await digest(ids, (commit) => commit);

      return ids.map((oid) => commits.get(oid) ?? null);
    }),

    lineSum: blobReader(lineSum),
    lineCounts: blobReader((contents) => new LineCounts(contents)),
    merge: batcher.add(6, (merges: BlobMerge[]) => tools.mergeBlobs(merges, signal)),
  };
}
