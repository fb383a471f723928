import { availableParallelism } from 'node:os';
import { blobOf, type FileChange, type FileVersion } from '../model/file-change.ts';
import type { GitObject } from '../model/git-object.ts';
import { pacer } from '../model/pace.ts';
import type { ObjectId } from '../model/ref.ts';
import type { BlobMerge, DiffRequest, MergedBlob, ObjectTools } from '../repo/repository.ts';
import { Batcher } from './batcher.ts';
import type { CommitSource } from './commit-source.ts';
import { lineChangeOf, type LineChange } from './line-change.ts';

const MEGABYTE = 2 ** 20;
/** Going through the lines of a larger file would block the screen's key handling. */
const LARGEST_TEXT = 3 * MEGABYTE;
/** Three versions that are together larger than this are taken to conflict. */
const LARGEST_MERGE = 64 * MEGABYTE;
/** What a request costs beside the contents that it names, so that batches of small files end too. */
const BYTES_PER_REQUEST = 16 * 1024;
/** Each lane is a git with its own memory. */
const MERGE_LANES = Math.min(availableParallelism(), 4);

const NO_TEXT = Buffer.alloc(0);

/** The two ends of a change of one file. */
export type Versions = Pick<FileChange, 'before' | 'after'>;

/** What reading the contents of files gave. A file that is too large has been left unread. */
export type Summary<T> = T | 'too large' | null;

interface Sized {
  readonly bytes: number;
}

interface TextRequest extends Sized {
  readonly ids: readonly ObjectId[];
  readonly summarize: (...texts: Buffer[]) => unknown;
}

export interface ReaderOptions {
  readonly signal?: AbortSignal;
  /** Resolves once more urgent work has been done. */
  readonly giveWay?: () => Promise<void>;
}

export type ObjectReader = ReturnType<typeof openObjectReader>;

/** Null on the embedded backend, which cannot diff or merge. */
export function objectToolsOf(repository: CommitSource['repository']): ObjectTools | null {
  return repository.backend === 'git' ? repository.usingGit('verdicts').openObjectTools() : null;
}

/** Remembers the answers, because many branches ask about the same commits and files of the base. */
function remembering<Request, Answer>(
  keyOf: (request: Request) => string,
  ask: (request: Request) => Promise<Answer>,
): (request: Request) => Promise<Answer> {
  const answers = new Map<string, Promise<Answer>>();

  return (request) => {
    const key = keyOf(request);
    const answer = answers.get(key) ?? ask(request);
    answers.set(key, answer);

    return answer;
  };
}

function asCommit(contents?: Buffer | null): GitObject | null {
  return contents
    ? { type: 'commit', size: contents.length, body: contents.toString('latin1') }
    : null;
}

const weigh = ({ bytes }: Sized) => bytes + BYTES_PER_REQUEST;
const total = (sizes: readonly number[]) => sizes.reduce((sum, size) => sum + size, 0);

/**
 * Reads diffs, commits and blobs from git in batches, until it is closed. A read gives null if an
 * object is missing. Contents are summarized as they come, and never kept.
 */
export function openObjectReader(tools: ObjectTools, { signal, giveWay }: ReaderOptions) {
  const { trees, objects, mergeBlobs, close } = tools.openWorkers(signal);
  const batcher = new Batcher(giveWay);

  async function readAll(ids: readonly ObjectId[]): Promise<Map<ObjectId, Buffer | null>> {
    const found = new Map<ObjectId, Buffer | null>();
    await objects.readContents(ids, (oid, contents) => found.set(oid, contents));

    return found;
  }

  const size = remembering(
    (oid: ObjectId) => oid,
    batcher.add({ most: 1000 }, (ids: ObjectId[]) => objects.readSizes(ids)),
  );

  async function sizesOf(ids: readonly ObjectId[]): Promise<number[] | null> {
    const sizes = await Promise.all(ids.map(size));

    return sizes.every((each) => each !== null) ? sizes : null;
  }

  const askTexts = batcher.add({ weigh, most: 4 * MEGABYTE }, async (requests: TextRequest[]) => {
    const blobs = await readAll(requests.flatMap(({ ids }) => ids));
    const pace = pacer(signal);
    const summaries: unknown[] = [];

    for (const { ids, summarize } of requests) {
      const texts = ids.map((oid) => blobs.get(oid) ?? null);
      summaries.push(texts.every((text) => text !== null) ? summarize(...texts) : null);
      await pace();
    }

    return summaries;
  });

  async function readTexts<T>(
    versions: readonly FileVersion[],
    summarize: (...texts: Buffer[]) => T,
  ): Promise<Summary<T>> {
    const ids = versions.map(blobOf);
    const sizes = await sizesOf(ids);
    if (!sizes) return null;
    if (Math.max(...sizes) > LARGEST_TEXT) return 'too large';

    return askTexts({ ids, bytes: total(sizes), summarize }) as Promise<T | null>;
  }

  function readLineChange({ before, after }: Versions): Promise<Summary<LineChange>> {
    if (before === null) return readTexts([after!], (text) => lineChangeOf(NO_TEXT, text));
    if (after === null) return readTexts([before], (text) => lineChangeOf(text, NO_TEXT));

    return readTexts([before, after], lineChangeOf);
  }

  const askMerge = batcher.add(
    { weigh, least: 24 * MEGABYTE, most: 48 * MEGABYTE, lanes: MERGE_LANES },
    (merges: (BlobMerge & Sized)[]) => mergeBlobs(merges),
  );

  async function merge(sides: BlobMerge): Promise<MergedBlob | null> {
    const sizes = await sizesOf([sides.base, sides.ours, sides.theirs]);
    if (!sizes) return null;

    const bytes = total(sizes);

    return bytes > LARGEST_MERGE ? 'conflict' : askMerge({ ...sides, bytes });
  }

  return {
    /** Yields to the event loop, so that hundreds of searches together do not block key handling. */
    turn: batcher.add({ most: 2000 }, async (turns: void[]) => {
      signal?.throwIfAborted();

      return turns;
    }),

    diff: batcher.add({ most: 500 }, (requests: DiffRequest[]) => trees.readChanges(requests)),

    renames: remembering(
      ({ from, to }: DiffRequest) => from + to,
      batcher.add({ most: 500 }, (requests: DiffRequest[]) => trees.readRenames(requests)),
    ),

    commit: batcher.add({ most: 1000 }, async (ids: ObjectId[]) => {
      const commits = await readAll(ids);

      return ids.map((oid) => asCommit(commits.get(oid)));
    }),

    /** By how many bytes a file grows. */
    async growth({ before, after }: Versions): Promise<number | null> {
      const sizeOf = (version: FileVersion | null) => (version ? size(blobOf(version)) : 0);
      const [from, to] = await Promise.all([sizeOf(before), sizeOf(after)]);

      return from === null || to === null ? null : to - from;
    },

    lineChange: remembering(({ before, after }) => `${before} ${after}`, readLineChange),
    merge: remembering(({ base, ours, theirs }) => base + ours + theirs, merge),
    sizesOf,
    readTexts,
    close,
  };
}
