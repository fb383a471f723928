import type { Config } from '../model/config.ts';
import { compileGlob } from '../model/glob.ts';
import { foldsNames, nameFolding } from '../model/name-folding.ts';
import { BRANCHES, REMOTES, shortName, type RefName } from '../model/ref.ts';
import { remotesOf } from '../model/upstream.ts';
import type { Bytes } from '../text/bytes.ts';
import { refPatternMatcher } from './ref-pattern.ts';

export interface NameGlobOptions {
  /** The configured remotes, whose names may hold slashes. */
  readonly remotes: readonly Bytes[];
  readonly ignoreCase?: boolean;
}

/** A remote-tracking branch's name without its remote's; null for any other ref. */
function withoutRemote(name: RefName, remotes: readonly Bytes[]): Bytes | null {
  if (!name.startsWith(REMOTES)) return null;

  const short = name.slice(REMOTES.length);
  let length = 0;
  for (const remote of remotes) {
    if (remote.length > length && short.startsWith(`${remote}/`)) length = remote.length;
  }

  return short.slice((length || short.indexOf('/')) + 1);
}

/** The name of a local or remote-tracking branch, as the server has it; null for any other ref. */
export function branchNameOf(name: RefName, remotes: readonly Bytes[]): Bytes | null {
  return name.startsWith(BRANCHES) ? shortName(name) : withoutRemote(name, remotes);
}

/**
 * Matches names the way people write them. A glob that starts with `refs/` is a `for-each-ref`
 * pattern. Any other is matched against the short name, where `*` crosses `/`, and against a
 * remote-tracking branch both with and without its remote's name.
 */
export function nameGlob(
  glob: Bytes,
  { remotes, ignoreCase }: NameGlobOptions,
): (name: RefName) => boolean {
  if (glob.startsWith('refs/')) return refPatternMatcher([glob], { ignoreCase });

  const matches = compileGlob(glob, { ignoreCase });

  return (name) => {
    if (matches(shortName(name))) return true;

    const branch = withoutRemote(name, remotes);

    return branch !== null && matches(branch);
  };
}

/** As {@link nameGlob}, for a glob that guards refs: it holds under every spelling of their names. */
export function guardingGlob(glob: Bytes, config: Config): (name: RefName) => boolean {
  const remotes = remotesOf(config);
  const matches = nameGlob(glob, { remotes });
  if (!foldsNames(config)) return matches;

  const fold = nameFolding(config);
  const matchesFolded = nameGlob(fold(glob), { remotes: remotes.map(fold) });

  return (name) => matches(name) || matchesFolded(fold(name));
}
