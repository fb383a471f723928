import type { CommitGraph } from '../engine/graph/commit-graph.ts';
import { ancestorsOf } from '../engine/graph/reachability.ts';
import type { Session } from '../load/session.ts';
import type { FileStat } from '../model/file-change.ts';
import { authorOf } from '../model/git-object.ts';
import type { Progress } from '../model/progress.ts';
import type { ObjectId } from '../model/ref.ts';
import type { Verdict } from '../model/verdict.ts';
import { readDiffstat } from '../repo/git/diff-trees.ts';
import { ObjectView } from '../repo/git/object-view.ts';
import { branchAt, firstParentOf, NOWHERE, type Branch } from './ancestry.ts';

/** The life of a branch. For a merged one, its own commits are those that it had when merged. */
export interface BranchStory {
  /** The commit of the base at which it began: the tip, if it has no commits of its own. */
  readonly forkedAt: ObjectId | null;
  readonly ownCommits: number;
  /** When its first own commit was written, in seconds since the epoch. */
  readonly firstCommitTime: number | null;
  /** When its last own commit was committed. */
  readonly lastCommitTime: number | null;
  /** What it changes since its merge base. Null without git, a merge base, or some object. */
  readonly diffstat: readonly FileStat[] | null;
}

const NO_STORY: BranchStory = {
  forkedAt: null,
  ownCommits: 0,
  firstCommitTime: null,
  lastCommitTime: null,
  diffstat: null,
};

/** Where the first parents lead back into the base, whatever was merged in on the way. */
function originOf(graph: CommitGraph, { tip, commits, start }: Branch): number {
  const own = new Set(commits);
  let commit = tip;
  while (own.has(commit)) commit = firstParentOf(graph, commit);

  return commit === NOWHERE ? start : commit;
}

/** The bases as they were before the branch was merged, if a merge commit did that. */
function basesBefore(
  graph: CommitGraph,
  tip: ObjectId,
  bases: readonly ObjectId[],
  verdict: Verdict | undefined,
): number[] {
  const merge = verdict?.kind === 'merged' && verdict.landedAs !== tip ? verdict.landedAs : null;

  return merge === null
    ? bases.map((base) => graph.indexOf(base))
    : [firstParentOf(graph, graph.indexOf(merge))];
}

export async function loadBranchStory(
  session: Session,
  tip: ObjectId,
  bases: readonly ObjectId[],
  verdict: Verdict | undefined,
  progress: Progress = {},
): Promise<BranchStory> {
  const { git, location } = session.repository;
  const graph = await session.loadGraph([tip, ...bases], progress);
  if (graph.indexOf(tip) < 0 || bases.length === 0) return NO_STORY;

  const inBase = ancestorsOf(graph, basesBefore(graph, tip, bases, verdict));
  const branch = branchAt(graph, graph.indexOf(tip), inBase);
  const [first] = branch.commits;
  if (first === undefined) return { ...NO_STORY, forkedAt: tip, diffstat: git && [] };

  // A rebase resets the time of committing, but not that of writing.
  await session.loadObjects([graph.idAt(first)], progress);
  const firstCommit = session.objects.get(graph.idAt(first));

  const origin = originOf(graph, branch);
  const [fork] = branch.forks;
  const diffstat =
    git && fork !== undefined
      ? await readDiffstat(
          new ObjectView(git, location),
          { from: graph.idAt(fork), to: tip },
          progress.signal,
        )
      : null;

  return {
    forkedAt: origin === NOWHERE ? null : graph.idAt(origin),
    ownCommits: branch.commits.length,
    firstCommitTime: (firstCommit && authorOf(firstCommit)?.time) ?? graph.times[first]!,
    lastCommitTime: graph.times[branch.tip]!,
    diffstat,
  };
}
