import { ancestorsOf, commitsOutside } from '../engine/graph/reachability.ts';
import { keepsCommits } from '../engine/graph/unique-commits.ts';
import { Needs } from '../engine/query/filter.ts';
import { commitIndexOf } from '../engine/readonly-repo-view.ts';
import { commitOf } from '../model/git-object.ts';
import type { Progress } from '../model/progress.ts';
import type { ObjectId, Ref } from '../model/ref.ts';
import type { BranchStory } from '../verdicts/branch-story.ts';
import type { RepoView } from './repo-view.ts';

const MOST_LISTED = 200;

export interface Details {
  readonly ref: Ref;
  /** Null for a ref that leads to no commit. */
  readonly story: BranchStory | null;
  /** The newest of the commits that no other ref reaches. Their objects are loaded. */
  readonly uniqueCommits: readonly ObjectId[];
}

function uniqueCommitsOf(ref: Ref, repo: RepoView): ObjectId[] {
  if (!repo.uniqueCommitsOf(ref)) return [];

  const { graph, snapshot } = repo;
  const counts = (other: Ref) => (keepsCommits(ref) ? keepsCommits(other) : !other.target);
  const others = snapshot.refs.filter((other) => other.name !== ref.name && counts(other));
  const kept = ancestorsOf(
    graph,
    others.map(({ oid }) => commitIndexOf(oid, repo)),
  );

  return commitsOutside(graph, commitIndexOf(ref.oid, repo), kept)
    .slice(0, MOST_LISTED)
    .map((commit) => graph.idAt(commit));
}

/** `withCommits` also lists the unique commits, which takes the history of every ref. */
export async function loadDetails(
  repo: RepoView,
  ref: Ref,
  withCommits: boolean,
  progress: Progress,
): Promise<Details> {
  const { session, snapshot } = repo;
  await repo.load([ref], Needs.verdicts, progress);

  const tip = commitOf(repo.objects, ref.oid);
  if (tip === null) return { ref, story: null, uniqueCommits: [] };

  const { loadBranchStory } = await import('../verdicts/branch-story.ts');
  const verdict = repo.verdictOf(ref);
  const story = await loadBranchStory(session, tip, snapshot.base.tips, verdict, progress);

  if (withCommits) await repo.loadUniqueCommits(progress);
  const uniqueCommits = withCommits ? uniqueCommitsOf(ref, repo) : [];
  await session.loadObjects(
    [verdict?.landedAs ?? null, story.forkedAt, ...uniqueCommits],
    progress,
  );

  return { ref, story, uniqueCommits };
}
