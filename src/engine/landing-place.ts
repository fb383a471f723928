// Work counts as landed in the base or in its upstream. After a fetch, only the upstream may have it.
import { displayName, type ObjectId } from '../model/ref.ts';
import type { CommitGraph } from './graph/commit-graph.ts';
import { ancestorsOf, type CommitSet } from './graph/reachability.ts';
import { commitIndexOf, type ReadonlyRepoView } from './readonly-repo-view.ts';

/** `status` asks once for each branch, so the base's history is walked only for the first. */
const histories = new WeakMap<CommitGraph, { tip: number; commits: CommitSet }>();

function historyOf(graph: CommitGraph, tip: number): CommitSet {
  const known = histories.get(graph);
  if (known?.tip === tip) return known.commits;

  const commits = ancestorsOf(graph, [tip]);
  histories.set(graph, { tip, commits });

  return commits;
}

/** The base's label, or its upstream's name where the base itself lacks the commit `landing`. */
export function landingPlaceOf(landing: ObjectId | null, repo: ReadonlyRepoView): string {
  const { graph } = repo;
  const { label, refs, tips } = repo.snapshot.base;
  const upstream = refs[1];
  if (upstream === undefined || tips[0] === tips[1]) return label;

  const tip = graph.indexOf(tips[0] ?? null);
  const commit = commitIndexOf(landing, repo);

  return tip < 0 || commit < 0 || historyOf(graph, tip)[commit] ? label : displayName(upstream);
}
