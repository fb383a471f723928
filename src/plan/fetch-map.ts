// Which local ref each of a server's refs goes to, worked out as `git fetch` does.
import type { Config } from '../model/config.ts';
import { BRANCHES, expansionsOf, isObjectId, type ObjectId, type RefName } from '../model/ref.ts';
import { classifyName } from '../model/ref-name.ts';
import { destinationOf, parseRefspec, type Refspec } from '../model/refspec.ts';
import type { RemoteListing } from '../model/remote-listing.ts';
import type { Bytes } from '../text/bytes.ts';

export type FetchRefspec = Refspec & { readonly isForced: boolean };

export interface Mapping {
  readonly source: Bytes;
  readonly oid: ObjectId;
  readonly destination: RefName;
  readonly isForced: boolean;
}

export interface FetchMap extends RemoteListing {
  readonly remote: Bytes;
  readonly refspecs: readonly FetchRefspec[];
  readonly mappings: readonly Mapping[];
  /** Sources that a refspec names exactly and the server lacks. Git then fetches and prunes nothing. */
  readonly missing: readonly Bytes[];
}

function fullDestination(name: Bytes): RefName {
  if (name.startsWith('refs/') || name.includes('*')) return name;

  return /^(?:heads|tags|remotes)\//.test(name) ? `refs/${name}` : BRANCHES + name;
}

/** A remote's refspecs with full destinations, and the one for tags that `pruneTags` implies. */
export function refspecsOf(config: Config, remote: Bytes): FetchRefspec[] {
  const isSet = (variable: string) =>
    config.getBoolean(`remote.${remote}.${variable}`) ?? config.getBoolean(`fetch.${variable}`);
  const implied = isSet('prune') && isSet('prunetags') ? ['refs/tags/*:refs/tags/*'] : [];

  return [...config.getAll(`remote.${remote}.fetch`), ...implied].map((text) => {
    const { source, destination, negative } = parseRefspec(text);

    return {
      source: source === '' || source === '@' ? 'HEAD' : source,
      destination: destination ? fullDestination(destination) : null,
      negative,
      isForced: text.startsWith('+'),
    };
  });
}

/** The server's full name for an exact source such as `main`, `HEAD` or an object id. */
function resolveSource(source: Bytes, { refs }: RemoteListing): Bytes | undefined {
  return isObjectId(source) ? source : expansionsOf(source).find((name) => refs.has(name));
}

export function fetchMapOf(config: Config, remote: Bytes, listing: RemoteListing): FetchMap {
  const refspecs = refspecsOf(config, remote);
  const negatives = refspecs.filter(({ negative }) => negative);
  const mappings: Mapping[] = [];
  const missing: Bytes[] = [];

  function add(refspec: FetchRefspec, source: Bytes): void {
    const destination = destinationOf([refspec, ...negatives], source);
    if (!destination?.startsWith('refs/') || classifyName(destination) !== 'valid') return;

    const oid = listing.refs.get(source) ?? source;
    mappings.push({ source, oid, destination, isForced: refspec.isForced });
  }

  for (const refspec of refspecs.filter(({ negative }) => !negative)) {
    if (refspec.source.includes('*')) {
      for (const source of listing.refs.keys()) add(refspec, source);
      continue;
    }

    const source = resolveSource(refspec.source, listing);
    if (source) add({ ...refspec, source }, source);
    else missing.push(refspec.source);
  }

  return { ...listing, remote, refspecs, mappings, missing };
}
