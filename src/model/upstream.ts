import type { Bytes } from '../text/bytes.ts';
import type { Config } from './config.ts';
import { BRANCHES, type RefName } from './ref.ts';
import { destinationOf, parseRefspec, sourcesOf, type Refspec } from './refspec.ts';

/** The "remote" of a branch that tracks another local branch. */
export const LOCAL_REMOTE = '.';

export interface ServerRef {
  readonly remote: Bytes;
  /** The ref's name on the server. */
  readonly name: RefName;
}

export interface Upstream extends ServerRef {
  /** The local ref that follows it; null where no fetch refspec covers it. */
  readonly tracking: RefName | null;
}

export function remotesOf(config: Config): Bytes[] {
  return config.subsections('remote').filter((name) => config.get(`remote.${name}.url`));
}

export function fetchRefspecs(config: Config, remote: Bytes): Refspec[] {
  return config.getAll(`remote.${remote}.fetch`).map(parseRefspec);
}

export function upstreamOf(config: Config, branch: RefName): Upstream | null {
  if (!branch.startsWith(BRANCHES)) return null;

  const section = `branch.${branch.slice(BRANCHES.length)}`;
  const remote = config.get(`${section}.remote`);
  if (remote === undefined) return null;

  const [name] = config.getAll(`${section}.merge`);
  if (name === undefined) return null;

  const tracking = destinationOf(fetchRefspecs(config, remote), name);
  if (tracking !== null || remote !== LOCAL_REMOTE) return { remote, name, tracking };

  return { remote, name, tracking: name.startsWith('refs/') ? name : BRANCHES + name };
}

/** Makes a lookup from a remote-tracking ref to the server refs that it follows, by refspec. */
export function serverRefFinder(config: Config): (tracking: RefName) => ServerRef[] {
  const remotes = remotesOf(config).map((remote) => ({
    remote,
    refspecs: fetchRefspecs(config, remote),
  }));

  return (tracking) =>
    remotes.flatMap(({ remote, refspecs }) =>
      sourcesOf(refspecs, tracking).map((name) => ({ remote, name })),
    );
}
