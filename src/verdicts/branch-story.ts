import type { CommitGraph } from '../engine/graph/commit-graph.ts';
import { ancestorsOf } from '../engine/graph/reachability.ts';
import { authorOf } from '../model/git-object.ts';
import type { Progress } from '../model/progress.ts';
import type { ObjectId } from '../model/ref.ts';
import type { Verdict } from '../model/verdict.ts';
import { branchAt, NOWHERE, type Branch } from './ancestry.ts';
import type { CommitSource } from './commit-source.ts';

/** A summary of a branch's history. A merged branch is described as it was before the merge. */
export interface BranchStory {
  /** The commit of the base at which it began: the tip, if it has no commits of its own. */
  readonly forkedAt: ObjectId | null;
  /** What its changes are measured from. Null if it shares no history with the base. */
  readonly mergeBase: ObjectId | null;
  /** Its own commits, children first. */
  readonly commits: readonly ObjectId[];
  /** The author date of its first own commit, in seconds since the epoch. */
  readonly firstCommitTime: number | null;
  /** The committer date of its tip. */
  readonly lastCommitTime: number | null;
}

const NO_STORY: BranchStory = {
  forkedAt: null,
  mergeBase: null,
  commits: [],
  firstCommitTime: null,
  lastCommitTime: null,
};

/** The first commit of the base on the branch's first-parent line. */
function originOf(graph: CommitGraph, { tip, commits, start }: Branch): number {
  const own = new Set(commits);
  let commit = tip;
  while (own.has(commit)) commit = graph.firstParentOf(commit);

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
    : [graph.firstParentOf(graph.indexOf(merge))];
}

export async function loadBranchStory(
  source: CommitSource,
  tip: ObjectId,
  bases: readonly ObjectId[],
  verdict: Verdict | undefined,
  progress: Progress = {},
): Promise<BranchStory> {
  const graph = await source.loadGraph([tip, ...bases], progress);
  if (graph.indexOf(tip) < 0 || bases.length === 0) return NO_STORY;

  const inBase = ancestorsOf(graph, basesBefore(graph, tip, bases, verdict));
  const branch = branchAt(graph, graph.indexOf(tip), inBase);
  const [first] = branch.commits;
  if (first === undefined) return { ...NO_STORY, forkedAt: tip, mergeBase: tip };

  // The graph has committer dates, which a rebase resets. The author date is in the object.
  await source.loadObjects([graph.idAt(first)], progress);
  const firstCommit = source.objects.get(graph.idAt(first));

  const origin = originOf(graph, branch);
  const [mergeBase] = branch.mergeBases;

  return {
    forkedAt: origin === NOWHERE ? null : graph.idAt(origin),
    mergeBase: mergeBase === undefined ? null : graph.idAt(mergeBase),
    commits: branch.commits.map((commit) => graph.idAt(commit)).reverse(),
    firstCommitTime: (firstCommit && authorOf(firstCommit)?.time) ?? graph.times[first]!,
    lastCommitTime: graph.times[branch.tip]!,
  };
}
