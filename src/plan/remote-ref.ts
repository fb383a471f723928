import type { ReadonlyRepoView } from '../engine/readonly-repo-view.ts';
import type { Config } from '../model/config.ts';
import { displayName, kindOf, shortName, type ObjectId, type Ref } from '../model/ref.ts';
import { classifyName } from '../model/ref-name.ts';
import { destinationOf } from '../model/refspec.ts';
import { lookUp } from '../model/snapshot.ts';
import {
  fetchRefspecs,
  LOCAL_REMOTE,
  remotesOf,
  serverRefFinder,
  upstreamOf,
  type ServerRef,
} from '../model/upstream.ts';
import type { Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';

/** The ref on a server that stands for a local one, as last seen from here. */
export interface RemoteRef extends ServerRef {
  readonly oid: ObjectId;
  /** The remote-tracking ref that mirrors it; tags have none. */
  readonly tracking: Ref | null;
}

/** A twin, or the reason why the server is left alone. */
export type RemoteRefFinder = (ref: Ref) => RemoteRef | string;

function usualRemote(config: Config, remotes: readonly Bytes[]): Bytes | undefined {
  return config.get('remote.pushdefault') ?? (remotes.length === 1 ? remotes[0] : 'origin');
}

export function remoteRefFinder({ snapshot, protection }: ReadonlyRepoView): RemoteRefFinder {
  const { config } = snapshot;
  const remotes = remotesOf(config);
  const serverRefsOf = serverRefFinder(config);

  /** Only a branch of the same name is a twin: one made from `origin/main` must not take that along. */
  function twinOfBranch({ name }: Ref): RemoteRef | string {
    const upstream = upstreamOf(config, name);
    if (upstream?.remote === LOCAL_REMOTE)
      return 'it tracks a local branch, so no server is involved';

    const remote =
      config.get(`branch.${shortName(name)}.pushremote`) ??
      config.get('remote.pushdefault') ??
      (upstream?.name === name ? upstream.remote : usualRemote(config, remotes));
    const trackingName = remote && destinationOf(fetchRefspecs(config, remote), name);
    const tracking =
      trackingName && trackingName !== name ? lookUp(snapshot, trackingName) : undefined;

    if (remote && tracking?.oid && tracking.target === undefined) {
      const protectedAs = protection(tracking.name);

      return protectedAs
        ? `${displayName(tracking.name)} stays, as it is protected: ${protectedAs}`
        : { remote, name, oid: tracking.oid, tracking };
    }

    if (!upstream) return 'no server is known to have it';

    return upstream.name === name
      ? `already gone from ${display(upstream.remote)}`
      : `its upstream ${displayName(upstream.tracking ?? upstream.name)} has another name, and stays`;
  }

  function twinOf(ref: Ref, oid: ObjectId): RemoteRef | string {
    if (kindOf(ref.name) === 'branch') return twinOfBranch(ref);

    if (kindOf(ref.name) === 'tag') {
      const remote = usualRemote(config, remotes);

      return remote
        ? { remote, name: ref.name, oid, tracking: null }
        : 'no server is known to have it';
    }

    const [source, another] = serverRefsOf(ref.name);
    if (another) return 'several refspecs write this ref, so its source is not known';

    return source ? { ...source, oid, tracking: ref } : 'no server is known to have it';
  }

  return (ref) => {
    if (ref.oid === null || ref.target !== undefined || classifyName(ref.name) !== 'valid') {
      return 'no server is involved';
    }

    const twin = twinOf(ref, ref.oid);

    return typeof twin === 'string' || remotes.includes(twin.remote)
      ? twin
      : 'no server is known to have it';
  };
}
