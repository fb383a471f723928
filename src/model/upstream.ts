import type { Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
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

/** A URL may hold a password or a token, which belongs neither on a screen nor in the journal. */
export function withoutCredentials(url: Bytes): Bytes {
  return url.replace(/(?<=:\/\/)[^/]*@/g, '');
}

/** The same for a line that git or a hook has printed, with any number of URLs among its words. */
export function withoutCredentialsIn(line: Bytes): Bytes {
  return line.replace(/[^ \t]+/g, withoutCredentials);
}

/** "origin", or "origin (https://host/path)" for one of its several push URLs. */
export function describeServer({ remote, url }: { remote: Bytes; url?: Bytes | null }): string {
  return display(withoutCredentials(remote) + (url ? ` (${url})` : ''));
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

  return { remote, name, tracking: mergedRef(name) };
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

/** The full name in a `branch.<name>.merge` setting, which may leave out `refs/heads/`. */
export function mergedRef(value: Bytes): RefName {
  return value.startsWith('refs/') ? value : BRANCHES + value;
}

/** Makes a lookup from an upstream to the local branches that track it. */
export function trackerFinder(config: Config): (upstream: ServerRef) => RefName[] {
  const trackers = new Map<string, RefName[]>();

  for (const branch of config.subsections('branch')) {
    for (const merge of config.getAll(`branch.${branch}.merge`)) {
      const key = `${config.get(`branch.${branch}.remote`)}\0${mergedRef(merge)}`;
      trackers.set(key, [...(trackers.get(key) ?? []), BRANCHES + branch]);
    }
  }

  return ({ remote, name }) => trackers.get(`${remote}\0${name}`) ?? [];
}
