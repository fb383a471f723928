import type { CommitGraph } from '../engine/graph/commit-graph.ts';
import { GraphBuilder } from '../engine/graph/graph-builder.ts';
import { commitOf, taggedObject, type GitObject } from '../model/git-object.ts';
import type { ObjectId } from '../model/ref.ts';
import { readBytes } from '../repo/files/file-system.ts';
import { watchRefStore } from '../repo/files/watch.ts';
import { openRepository, type OpenOptions } from '../repo/open.ts';
import type { Repository } from '../repo/repository.ts';

export type { BackendName, Environment } from '../repo/repository.ts';

export interface SessionOptions extends OpenOptions {
  /** The time, in seconds since the epoch. */
  readonly now: () => number;
}

export interface Progress {
  readonly signal?: AbortSignal;
  /** Called now and then with how many items are done, and of how many where that is known. */
  readonly onProgress?: (done: number, total?: number) => void;
}

/** An open repository, with the objects and history read from it so far. */
export class Session {
  /** Objects by id; null for one that was missing when last asked for. */
  readonly objects = new Map<ObjectId, GitObject | null>();

  #builder = new GraphBuilder();
  #shallowFile: string | null = null;
  #graphQueue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly repository: Repository,
    readonly now: () => number,
  ) {}

  static async open(options: SessionOptions): Promise<Session> {
    return new Session(await openRepository(options), options.now);
  }

  /** The history loaded so far. */
  get graph(): CommitGraph {
    return this.#builder.graph;
  }

  /** The commits at which a shallow clone's history is cut; empty for a whole one. */
  shallowCommits(): ObjectId[] {
    return this.#readShallowFile()?.split('\n').filter(Boolean) ?? [];
  }

  /** Adds these objects to {@link objects}, with all that tags among them point at. */
  async loadObjects(ids: Iterable<ObjectId | null>, { signal }: Progress = {}): Promise<void> {
    const wanted = new Set<ObjectId>();
    for (const oid of ids) if (oid !== null && !this.objects.get(oid)) wanted.add(oid);
    if (wanted.size === 0) return;

    const tagged: (ObjectId | null)[] = [];
    await this.repository.readObjects(
      [...wanted],
      (oid, object) => {
        this.objects.set(oid, object);
        if (object?.type === 'tag') tagged.push(taggedObject(object) ?? null);
      },
      { signal },
    );

    // Not cancellable: a tag that is loaded is taken to have its target loaded too.
    await this.loadObjects(tagged);
  }

  /** A graph that holds the commits that these objects are or tag, and all their ancestors. */
  loadGraph(tips: readonly (ObjectId | null)[], progress: Progress = {}): Promise<CommitGraph> {
    const loading = this.#graphQueue.then(() => this.#extendGraph(tips, progress));
    this.#graphQueue = loading.catch(() => {});

    return loading;
  }

  /** Calls `onChange` whenever refs may have changed. Gives the function that stops watching. */
  watch(onChange: () => void): () => void {
    return watchRefStore(this.repository.location, onChange);
  }

  /** Ends the git processes that are still reading. */
  close(): void {
    this.repository.git?.stop();
  }

  #readShallowFile(): string | null {
    return readBytes(`${this.repository.location.commonDir}/shallow`);
  }

  async #extendGraph(tips: readonly (ObjectId | null)[], progress: Progress): Promise<CommitGraph> {
    // Deepening a shallow clone gives old commits new parents.
    const shallowFile = this.#readShallowFile();
    if (shallowFile !== this.#shallowFile) this.#builder = new GraphBuilder();
    this.#shallowFile = shallowFile;

    await this.loadObjects(tips, progress);

    const { graph } = this;
    const missing = new Set<ObjectId>();
    for (const tip of tips) {
      const commit = commitOf(this.objects, tip);
      if (commit !== null && graph.indexOf(commit) < 0) missing.add(commit);
    }
    if (missing.size === 0) return graph;

    // A sample of known commits is enough to keep git from walking all of history again.
    const step = Math.ceil(graph.size / 64);
    const known: ObjectId[] = [];
    for (let index = graph.size - 1; index >= 0; index -= step) known.push(graph.idAt(index));

    let count = 0;
    await this.repository
      .readHistory(
        [...missing],
        known,
        (oid, time, parents) => {
          this.#builder.add(oid, time, parents);
          if (++count % 20_000 === 0) progress.onProgress?.(count);
        },
        progress.signal,
      )
      .catch((error: unknown) => {
        this.#builder.discard();
        throw error;
      });

    return this.#builder.build();
  }
}
