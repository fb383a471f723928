import { divergence } from '../engine/graph/ahead-behind.ts';
import { ancestorsOf } from '../engine/graph/reachability.ts';
import { commitIndexOf, type ReadonlyRepoView } from '../engine/readonly-repo-view.ts';
import { refsUnder, TAGS, type Ref } from '../model/ref.ts';

/** As many as `git describe` weighs. */
const CANDIDATES = 10;

/** The tag below a commit that leaves the fewest commits between. Needs the history of all tags. */
export function tagBefore(tip: number, repo: ReadonlyRepoView): Ref | undefined {
  const { graph, snapshot } = repo;
  const below = ancestorsOf(graph, graph.parentsOf(tip));

  const candidates = refsUnder(snapshot.refs, TAGS)
    .map((tag) => ({ tag, commit: commitIndexOf(tag.oid, repo) }))
    .filter(({ commit }) => below[commit])
    .sort((left, right) => right.commit - left.commit)
    .slice(0, CANDIDATES)
    .map(({ tag, commit }) => ({ tag, distance: divergence(graph, tip, commit).ahead }));

  return candidates.sort((left, right) => left.distance - right.distance)[0]?.tag;
}
