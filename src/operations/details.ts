import { ancestorsOf, commitsOutside } from '../engine/graph/reachability.ts';
import { keepsCommits } from '../engine/graph/sole-holders.ts';
import { Needs } from '../engine/query/filter.ts';
import { commitIndexOf } from '../engine/query/knowledge.ts';
import { commitOf } from '../model/git-object.ts';
import type { ObjectId, Ref } from '../model/ref.ts';
import type { Progress } from './session.ts';
import type { Survey } from './survey.ts';
import type { BranchStory } from './verdicts/branch-story.ts';

const MOST_LISTED = 200;

export interface Details {
  readonly ref: Ref;
  /** Null for a ref that leads to no commit. */
  readonly story: BranchStory | null;
  /** The newest of the commits that no other ref reaches. Their objects are loaded. */
  readonly uniqueCommits: readonly ObjectId[];
}

function uniqueCommitsOf(ref: Ref, survey: Survey): ObjectId[] {
  if (!survey.uniqueCommitsOf(ref)) return [];

  const { graph, snapshot } = survey;
  const others = snapshot.refs.filter((other) => other.name !== ref.name && keepsCommits(other));
  const kept = ancestorsOf(
    graph,
    others.map(({ oid }) => commitIndexOf(oid, survey)),
  );

  return commitsOutside(graph, commitIndexOf(ref.oid, survey), kept)
    .slice(0, MOST_LISTED)
    .map((commit) => graph.idAt(commit));
}

/** `withCommits` also lists the unique commits, which takes the history of every ref. */
export async function loadDetails(
  survey: Survey,
  ref: Ref,
  withCommits: boolean,
  progress: Progress,
): Promise<Details> {
  const { session, snapshot } = survey;
  await survey.load([ref], Needs.verdicts, progress);

  const tip = commitOf(survey.objects, ref.oid);
  if (tip === null) return { ref, story: null, uniqueCommits: [] };

  const { loadBranchStory } = await import('./verdicts/branch-story.ts');
  const verdict = survey.verdictOf(ref);
  const story = await loadBranchStory(session, tip, snapshot.base.tips, verdict, progress);

  if (withCommits) await survey.loadUniqueCommits(progress);
  const uniqueCommits = withCommits ? uniqueCommitsOf(ref, survey) : [];
  await session.loadObjects(
    [verdict?.landedAs ?? null, story.forkedAt, ...uniqueCommits],
    progress,
  );

  return { ref, story, uniqueCommits };
}
