import type { CommitGraph } from '../engine/graph/commit-graph.ts';
import { ancestorsOf, commitsOutside, type CommitSet } from '../engine/graph/reachability.ts';
import { pacer } from '../model/pace.ts';
import type { Progress } from '../model/progress.ts';
import type { ObjectId } from '../model/ref.ts';
import type { DiffRequest } from '../repo/repository.ts';
import type { Bytes } from '../text/bytes.ts';
import type { Session } from './session.ts';

/** What a batch has found is kept when the next key cancels the rest. */
const BATCH = 1000;

/** A merge base of `tip` and the base, or -1. No other descends from the one of highest index. */
function mergeBaseOf(graph: CommitGraph, tip: number, inBase: CommitSet): number {
  let best = -1;

  for (const commit of commitsOutside(graph, tip, inBase)) {
    for (const parent of graph.parentsOf(commit)) if (inBase[parent]) best = Math.max(best, parent);
  }

  return best;
}

/** The files that commits change against one base, as `git diff BASE...COMMIT` lists them. */
export class ChangedPaths {
  /** Null where there is no merge base, or a tree is missing. */
  readonly #byCommit = new Map<ObjectId, readonly Bytes[] | null>();
  /** Each path once, since thousands of branches may change the same files. */
  readonly #paths = new Map<Bytes, Bytes>();

  constructor(
    private readonly session: Session,
    private readonly bases: readonly ObjectId[],
  ) {}

  of(commit: ObjectId | null): readonly Bytes[] | undefined {
    return (commit !== null && this.#byCommit.get(commit)) || undefined;
  }

  all(): Bytes[] {
    return [...this.#paths.keys()];
  }

  /** The history of the commits and of the bases must be loaded. */
  async load(commits: readonly ObjectId[], { signal, onProgress }: Progress = {}): Promise<void> {
    const { graph, repository } = this.session;
    const tools = repository.usingGit("'path:'").openObjectTools();
    const wanted = commits.filter((commit) => !this.#byCommit.has(commit));
    const inBase = ancestorsOf(
      graph,
      this.bases.map((base) => graph.indexOf(base)),
    );
    const pace = pacer(signal);

    for (let start = 0; start < wanted.length; start += BATCH) {
      const requests: DiffRequest[] = [];

      for (const commit of wanted.slice(start, start + BATCH)) {
        const tip = graph.indexOf(commit);
        const mergeBase = tip < 0 ? -1 : mergeBaseOf(graph, tip, inBase);

        if (mergeBase >= 0) requests.push({ from: graph.idAt(mergeBase), to: commit });
        else this.#byCommit.set(commit, inBase[tip] ? [] : null);
        await pace();
      }

      const diffs = await tools.diffCommits(requests, signal);
      for (const [index, { to }] of requests.entries())
        this.#byCommit.set(to, diffs[index]?.map(({ path }) => this.#shared(path)) ?? null);

      onProgress?.(Math.min(start + BATCH, wanted.length), wanted.length);
    }
  }

  #shared(path: Bytes): Bytes {
    if (!this.#paths.has(path)) this.#paths.set(path, path);

    return this.#paths.get(path)!;
  }
}
