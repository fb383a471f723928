import type { CommitGraph } from '../engine/graph/commit-graph.ts';
import { blobOf, isRegularFile, type FileChange, type FileVersion } from '../model/file-change.ts';
import { authorOf, subjectOf, type GitObject } from '../model/git-object.ts';
import type { ObjectId } from '../model/ref.ts';
import type { MergedBlob } from '../repo/git/merge-blobs.ts';
import type { Bytes } from '../text/bytes.ts';
import { branchAt, firstParentOf, parentCountOf, type Branch } from './ancestry.ts';
import type { BaseHistory } from './base-history.ts';
import { LineCounts } from './line-counts.ts';
import type { Evidence } from './object-reader.ts';

/** A stretch of a branch's history, taken as one change. */
export interface Span {
  readonly from: number;
  readonly to: number;
  /** The commits that `to` has and `from` lacks, parents first. */
  readonly commits: readonly number[];
  /**
   * Commits of the base that a landing must descend from, since the span builds on them.
   * The first is a merge base.
   */
  readonly after: readonly number[];
}

/** A commit with one parent, and what it changed. */
export interface Step {
  readonly commit: number;
  readonly changes: readonly FileChange[];
}

/** What a rebase or cherry-pick keeps of a commit, and a squash does not. */
function signatureOf(commit: GitObject | null): string | null {
  return commit && `${authorOf(commit)?.time} ${subjectOf(commit)}`;
}

/** What is found out on the way to one verdict. */
export class Inquiry {
  /** Whether a question went unanswered for want of an object, so that "no" means "unknown". */
  lacksObjects = false;

  readonly #diffs = new Map<string, Promise<FileChange[] | null>>();

  constructor(
    readonly graph: CommitGraph,
    readonly history: BaseHistory,
    readonly evidence: Evidence,
  ) {}

  /** The branch as it was at one of its commits. */
  async branchAt(commit: number): Promise<Branch> {
    await this.evidence.turn();

    return branchAt(this.graph, commit, this.history.line.commits);
  }

  diff(from: number, to: number): Promise<FileChange[] | null> {
    const key = `${from} ${to}`;
    const diff = this.#diffs.get(key) ?? this.diffOnly(from, to);
    this.#diffs.set(key, diff);

    return diff;
  }

  diffOnly(from: number, to: number, paths?: ReadonlySet<Bytes>): Promise<FileChange[] | null> {
    const { graph } = this;

    return this.#noting(this.evidence.diff({ from: graph.idAt(from), to: graph.idAt(to), paths }));
  }

  renames(from: number, to: number): Promise<Map<Bytes, Bytes> | null> {
    const { graph } = this;

    return this.#noting(this.evidence.renames({ from: graph.idAt(from), to: graph.idAt(to) }));
  }

  /** Null if one of them is missing or too large. What is not a regular file has no lines. */
  async linesOf<const Versions extends readonly (FileVersion | null)[]>(
    versions: Versions,
  ): Promise<{ [Position in keyof Versions]: LineCounts } | null> {
    const counts = await Promise.all(
      versions.map(async (version) =>
        version !== null && isRegularFile(version)
          ? (await this.#noting(this.evidence.lineCounts(blobOf(version))))?.summary
          : new LineCounts(),
      ),
    );

    return counts.every(Boolean) ? (counts as { [Position in keyof Versions]: LineCounts }) : null;
  }

  commit(commit: number): Promise<GitObject | null> {
    return this.#noting(this.evidence.commit(this.graph.idAt(commit)));
  }

  /** Leaves out merges and roots. */
  async stepsOf(commits: readonly number[]): Promise<Step[] | null> {
    const { graph } = this;
    const plain = commits.filter((commit) => parentCountOf(graph, commit) === 1);
    const diffs = await Promise.all(
      plain.map((commit) => this.diff(firstParentOf(graph, commit), commit)),
    );
    if (diffs.includes(null)) return null;

    return plain.map((commit, position) => ({ commit, changes: diffs[position]! }));
  }

  /** Whether `commit` looks like one of `originals`, rebased or cherry-picked. */
  async isCopy(commit: number, originals: readonly number[]): Promise<boolean> {
    const objects = await Promise.all([commit, ...originals].map((each) => this.commit(each)));
    const [signature, ...others] = objects.map(signatureOf);

    return others.includes(signature!);
  }

  /** Merges the contents of base, ours and theirs. Modes play no part. */
  async merge(...sides: [FileVersion, FileVersion, FileVersion]): Promise<MergedBlob | null> {
    const [base, ours, theirs] = sides.map(blobOf) as [ObjectId, ObjectId, ObjectId];

    if (base === theirs || ours === theirs) return ours;
    if (base === ours) return theirs;

    return this.#noting(this.evidence.merge({ base, ours, theirs }));
  }

  async #noting<T>(question: Promise<T | null>): Promise<T | null> {
    const answer = await question;
    if (answer === null) this.lacksObjects = true;

    return answer;
  }
}
