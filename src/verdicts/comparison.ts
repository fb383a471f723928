import type { CommitGraph } from '../engine/graph/commit-graph.ts';
import { describeError } from '../model/errors.ts';
import { pacer } from '../model/pace.ts';
import type { ObjectId } from '../model/ref.ts';
import { hasLanded, unknownVerdict, type Verdict } from '../model/verdict.ts';
import { branchAt, NOWHERE, type Branch } from './ancestry.ts';
import { BaseAncestry } from './base-ancestry.ts';
import { BaseHistory } from './base-history.ts';
import type { CommitSource } from './commit-source.ts';
import { judge } from './judge.ts';
import { objectToolsOf, openObjectReader } from './object-reader.ts';
import { SquashSearch } from './squash-search.ts';

/** For some tips, a commit in which their work is said to have landed, as by a forge. */
export type Nominees = ReadonlyMap<ObjectId, ObjectId>;

export type Recorder = (tip: ObjectId, verdict: Verdict) => void;

const NO_BASE = 'there is no base to compare with';
const NO_COMMIT = 'the commit is missing';
const SHALLOW = 'history is cut short in this shallow clone';
const INCOMPLETE = 'objects that would tell are missing, as in a partial clone';
const NO_GIT = 'squashes and rebases were not looked for, since that needs git';

/** Compares commits with the bases: by ancestry where that settles it, else by contents. */
export class Comparison {
  readonly #ancestry: BaseAncestry;
  readonly #history: BaseHistory | null;
  readonly #shallow: ReadonlySet<ObjectId>;

  constructor(
    private readonly source: CommitSource,
    graph: CommitGraph,
    bases: readonly ObjectId[],
    private readonly nominees: Nominees,
  ) {
    const tools = objectToolsOf(source.repository);
    const indexesOf = (ids: Iterable<ObjectId>) =>
      Array.from(ids, (oid) => graph.indexOf(oid)).filter((commit) => commit >= 0);

    this.#shallow = new Set(source.shallowCommits());
    this.#ancestry = new BaseAncestry(graph, indexesOf(bases), indexesOf(this.#shallow));
    this.#history = tools && new BaseHistory(this.#ancestry, tools);
  }

  /** False once a shallow clone has been deepened, because its commits then get new indexes. */
  isCurrent(): boolean {
    return [...new Set(this.source.shallowCommits())].join() === [...this.#shallow].join();
  }

  /** The verdict, or the branch to give to {@link byContents}. */
  byAncestry(graph: CommitGraph, oid: ObjectId): Verdict | Branch {
    const tip = graph.indexOf(oid);
    if (this.#ancestry.bases.length === 0) return unknownVerdict(NO_BASE);
    if (tip < 0) return unknownVerdict(NO_COMMIT);

    const arrival = this.#ancestry.arrivalOf(tip);
    if (arrival !== NOWHERE) {
      return { kind: 'merged', landedAs: graph.idAt(arrival), commits: 0, landedCommits: 0 };
    }

    const branch = branchAt(graph, tip, this.#ancestry.commits);
    const commits = branch.commits.length;
    const open = { landedAs: null, commits, landedCommits: 0 };
    const isShallow = branch.commits.some((commit) => this.#shallow.has(graph.idAt(commit)));

    if (isShallow) return unknownVerdict(SHALLOW, commits);
    if (branch.mergeBases.length > 0 && this.#history) return branch;
    if (this.#ancestry.isShallowSince(branch)) return unknownVerdict(SHALLOW, commits);

    return branch.mergeBases.length === 0
      ? { ...open, kind: 'unrelated' }
      : { ...open, kind: 'unmerged', reason: NO_GIT };
  }

  /** Judges the branches side by side, so that they share git processes. */
  async byContents(
    graph: CommitGraph,
    branches: readonly Branch[],
    record: Recorder,
    signal?: AbortSignal,
  ): Promise<void> {
    const history = this.#history;
    if (!history) return;

    const reader = openObjectReader(history.tools, signal);
    const pace = pacer();
    const judgements: Promise<void>[] = [];
    let reading = Promise.resolve();

    const settle = async (branch: Branch) => {
      const verdict = await reading
        .then(() => this.#judge(new SquashSearch(graph, history, reader), branch))
        .catch((error: unknown) => unknownVerdict(describeError(error), branch.commits.length));

      if (!signal?.aborted) record(graph.idAt(branch.tip), verdict);
    };

    // Recent branches are judged while the history that older ones need is being read.
    for (const branch of branches.toSorted((left, right) => right.start - left.start)) {
      reading = reading.then(() => history.readBackTo(branch.start, signal));
      judgements.push(settle(branch));

      await reading.catch(() => {});
      await pace();
    }

    await Promise.all(judgements);
    await reader.close();
    signal?.throwIfAborted();
  }

  async #judge(search: SquashSearch, branch: Branch): Promise<Verdict> {
    const { graph } = search;
    const nominee = graph.indexOf(this.nominees.get(graph.idAt(branch.tip)) ?? null);
    const verdict = await judge(search, branch, nominee);
    if (hasLanded(verdict)) return verdict;
    if (this.#ancestry.isShallowSince(branch)) return unknownVerdict(SHALLOW, verdict.commits);

    const isIncomplete = search.lacksObjects || search.history.hasGapAfter(branch.start);

    return isIncomplete ? unknownVerdict(INCOMPLETE, verdict.commits) : verdict;
  }
}
