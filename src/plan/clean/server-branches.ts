// What a clean-up must know about a server's branches, which it sees through remote-tracking refs.
import { defaultBranches } from '../../engine/base.ts';
import { ancestorsOf, type CommitSet } from '../../engine/graph/reachability.ts';
import { branchNameOf } from '../../engine/name-glob.ts';
import type { ReadonlyRepoView } from '../../engine/readonly-repo-view.ts';
import type { Config } from '../../model/config.ts';
import { BRANCHES, kindOf, type Ref, type RefName } from '../../model/ref.ts';
import { parseReflog } from '../../model/reflog.ts';
import { destinationOf } from '../../model/refspec.ts';
import { lookUp, type Snapshot } from '../../model/snapshot.ts';
import { fetchRefspecs, remotesOf, serverRefFinder, type ServerRef } from '../../model/upstream.ts';
import type { Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import { usualRemote } from '../remote-ref.ts';

/** The remote that the user pushes to. In a fork that is the fork, and not the project. */
export function ownRemote(snapshot: Snapshot): Bytes | undefined {
  const pushDefault = snapshot.config.get('remote.pushdefault');

  return (
    remotesOf(snapshot.config).find((remote) => remote === pushDefault) ?? usualRemote(snapshot)
  );
}

/** Makes a lookup for the one server branch that a ref tracks. A fetched pull request tracks none. */
export function serverBranchFinder(config: Config): (name: RefName) => ServerRef | undefined {
  const serverRefsOf = serverRefFinder(config);

  return (name) => {
    const [source, another] = kindOf(name) === 'remote' ? serverRefsOf(name) : [];

    return !another && source?.name.startsWith(BRANCHES) ? source : undefined;
  };
}

/**
 * Makes a test that says why a landing does not count for a server yet. Work that is merged only in
 * this clone, or only in a fork, still needs its branch there.
 */
export function unpublishedLandingFinder(repo: ReadonlyRepoView): (ref: Ref) => string | null {
  const { snapshot, graph } = repo;
  const { refs, config, base } = snapshot;
  const serverBranchOf = serverBranchFinder(config);
  const own = ownRemote(snapshot);
  const published = new Map<Bytes, CommitSet>();

  function publishedOn(remote: Bytes): CommitSet {
    const namesakes = base.refs.flatMap((name) => {
      const branch = branchNameOf(name, remotesOf(config));

      return (branch && destinationOf(fetchRefspecs(config, remote), BRANCHES + branch)) || [];
    });

    // A fork's branches are done once the project has them, however far the fork's own trunk lags.
    const isOwn = remote === own;
    const bases = base.refs.filter((name) => isOwn && kindOf(name) === 'remote');
    const defaults = defaultBranches(refs, config)
      .filter((each) => each.remote === remote || (isOwn && each.remote === 'upstream'))
      .map(({ tracking }) => tracking);
    const trunks = [...namesakes, ...bases, ...defaults];
    const tips = trunks.map((name) => graph.indexOf(lookUp(snapshot, name)?.oid ?? null));

    return ancestorsOf(
      graph,
      tips.filter((tip) => tip >= 0),
    );
  }

  return (ref) => {
    const remote = serverBranchOf(ref.name)?.remote;
    if (remote === undefined) return null;
    if (!published.has(remote)) published.set(remote, publishedOn(remote));

    const commits = published.get(remote)!;
    const proofs = [ref.oid, repo.verdictOf(ref)?.landedAs ?? null];

    return proofs.some((oid) => commits[graph.indexOf(oid)])
      ? null
      : `not yet on ${display(remote)}; push ${base.label} there, or fetch`;
  };
}

/**
 * Makes a test for a server's branches that may be "merged" only because nothing is committed on
 * them yet: the tip lies on the own line of the base or of one of `trunks`. It gives the time since
 * which such a branch has stood there, and null for any other. Git does not tell when a server's
 * branch was made, so that is when this clone saw it arrive, or else when the trunk moved on.
 */
export function idleServerBranchFinder(
  { snapshot, graph, now }: ReadonlyRepoView,
  trunks: readonly Ref[],
  reflogs: ReadonlyMap<RefName, Bytes>,
): (ref: Ref) => number | null {
  const leftAt = new Map<number, number>();

  for (const tip of [...snapshot.base.tips, ...trunks.map(({ oid }) => oid)]) {
    let time = now;

    for (let commit = graph.indexOf(tip); commit >= 0; commit = graph.parentsOf(commit)[0] ?? -1) {
      const known = leftAt.get(commit);
      leftAt.set(commit, Math.max(time, known ?? 0));
      if (known !== undefined) break;
      time = graph.times[commit]!;
    }
  }

  return ({ name, oid }) => {
    const left = leftAt.get(graph.indexOf(oid));
    if (left === undefined) return null;

    const arrival = parseReflog(reflogs.get(name) ?? '').at(-1);

    return arrival ? Number.parseInt(arrival.date, 10) : left;
  };
}
