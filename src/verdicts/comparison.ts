import type { CommitGraph } from '../engine/graph/commit-graph.ts';
import type { Session } from '../load/session.ts';
import { describeError } from '../model/errors.ts';
import { pacer } from '../model/pace.ts';
import type { ObjectId } from '../model/ref.ts';
import { hasLanded, unknownVerdict, type Verdict } from '../model/verdict.ts';
import { ObjectView } from '../repo/git/object-view.ts';
import { branchAt, NOWHERE, type Branch } from './ancestry.ts';
import { BaseHistory } from './base-history.ts';
import { BaseLine } from './base-line.ts';
import { judge } from './judge.ts';
import { openEvidence } from './object-reader.ts';
import { Inquiry } from './squash-search.ts';

export type Recorder = (tip: ObjectId, verdict: Verdict) => void;

const NO_BASE = 'there is no base to compare with';
const NO_COMMIT = 'the commit is missing';
const SHALLOW = 'history is cut short in this shallow clone';
const INCOMPLETE = 'objects that would tell are missing, as in a partial clone';
const NO_GIT = 'squashes and rebases were not looked for, since that needs git';

/** Compares commits with the bases: by ancestry where that settles it, else by contents. */
export class Comparison {
  readonly #line: BaseLine;
  readonly #history: BaseHistory | null;
  readonly #hasBase: boolean;
  readonly #cuts: readonly ObjectId[];
  readonly #cutSet: ReadonlySet<ObjectId>;

  constructor(
    private readonly session: Session,
    graph: CommitGraph,
    bases: readonly ObjectId[],
  ) {
    const { git, location } = session.repository;
    const commits = bases.map((base) => graph.indexOf(base)).filter((commit) => commit >= 0);

    this.#line = new BaseLine(graph, commits);
    this.#history = git && new BaseHistory(this.#line, new ObjectView(git, location));
    this.#hasBase = commits.length > 0;
    this.#cuts = session.shallowCommits();
    this.#cutSet = new Set(this.#cuts);
  }

  /** False once a shallow clone has been deepened, which numbers its commits anew. */
  isCurrent(): boolean {
    return this.session.shallowCommits().join() === this.#cuts.join();
  }

  /** The verdict, or the branch to give to {@link byContents}. */
  byAncestry(graph: CommitGraph, oid: ObjectId): Verdict | Branch {
    const tip = graph.indexOf(oid);
    if (!this.#hasBase) return unknownVerdict(NO_BASE);
    if (tip < 0) return unknownVerdict(NO_COMMIT);

    const arrival = this.#line.arrivalOf(tip);
    if (arrival !== NOWHERE) {
      return { kind: 'merged', landedAs: graph.idAt(arrival), commits: 0, landedCommits: 0 };
    }

    const branch = branchAt(graph, tip, this.#line.commits);
    const commits = branch.commits.length;
    const open = { landedAs: null, commits, landedCommits: 0 };

    if (this.#isCut(graph, branch)) return unknownVerdict(SHALLOW, commits);
    if (branch.forks.length > 0 && this.#history) return branch;
    if (this.#isBaseCut(branch)) return unknownVerdict(SHALLOW, commits);

    return branch.forks.length === 0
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

    const evidence = openEvidence(history.view, signal);
    const pace = pacer();
    const judgements: Promise<void>[] = [];
    let reading = Promise.resolve();

    const settle = async (branch: Branch) => {
      const verdict = await reading
        .then(() => this.#judge(new Inquiry(graph, history, evidence), branch))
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
    signal?.throwIfAborted();
  }

  async #judge(inquiry: Inquiry, branch: Branch): Promise<Verdict> {
    const verdict = await judge(inquiry, branch);
    if (hasLanded(verdict)) return verdict;

    if (this.#isBaseCut(branch)) return unknownVerdict(SHALLOW, verdict.commits);
    if (inquiry.lacksObjects || inquiry.history.hasGapAfter(branch.start)) {
      return unknownVerdict(INCOMPLETE, verdict.commits);
    }

    return verdict;
  }

  #isCut(graph: CommitGraph, { commits }: Branch): boolean {
    return this.#cuts.length > 0 && commits.some((commit) => this.#cutSet.has(graph.idAt(commit)));
  }

  #isBaseCut(branch: Branch): boolean {
    const { graph } = this.#line;

    return this.#line.isCutSince(
      branch,
      this.#cuts.map((cut) => graph.indexOf(cut)),
    );
  }
}
