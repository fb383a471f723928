import { ancestorsOf, type CommitSet } from '../engine/graph/reachability.ts';
import { commitIndexOf, type ReadonlyRepoView } from '../engine/readonly-repo-view.ts';
import { refsUnder, REMOTES, type ObjectId, type RefName } from '../model/ref.ts';
import { serverRefFinder } from '../model/upstream.ts';
import type { Bytes } from '../text/bytes.ts';

/** Makes a lookup of the remotes that still reach a commit once the refs in `doomed` are gone. */
export function keepingRemotesFinder(
  repo: ReadonlyRepoView,
  doomed: ReadonlySet<RefName>,
): (oid: ObjectId) => Bytes[] {
  let reached: [Bytes, CommitSet][] | undefined;

  function reachedByRemote(): [Bytes, CommitSet][] {
    const serverRefsOf = serverRefFinder(repo.snapshot.config);
    const tips = new Map<Bytes, number[]>();

    for (const { name, oid, target } of refsUnder(repo.snapshot.refs, REMOTES)) {
      const [source] = doomed.has(name) || target !== undefined ? [] : serverRefsOf(name);
      if (!source) continue;

      if (!tips.has(source.remote)) tips.set(source.remote, []);
      tips.get(source.remote)!.push(commitIndexOf(oid, repo));
    }

    return Array.from(tips, ([remote, commits]) => [remote, ancestorsOf(repo.graph, commits)]);
  }

  return (oid) =>
    (reached ??= reachedByRemote()).flatMap(([remote, commits]) =>
      commits[commitIndexOf(oid, repo)] ? remote : [],
    );
}
