import { dirname } from 'node:path';
import { compileGlob } from '../../../model/glob.ts';
import { toText, type Bytes } from '../../../text/bytes.ts';
import { realPathOf } from '../../files/file-system.ts';
import type { Environment } from '../../types.ts';
import { expandPath, isAbsolutePath, withSlashes } from './paths.ts';

/** What the conditions of `includeIf` ask about. Outside a repository none of them holds. */
export interface Circumstances {
  /** The real path of the git directory, and any by which it was reached through a link. */
  readonly gitDirs?: readonly Bytes[];
  /** The short name of the current branch. */
  readonly branch?: Bytes;
  readonly remoteUrls?: readonly Bytes[];
}

function matchesAny(glob: Bytes, texts: readonly Bytes[], ignoreCase = false): boolean {
  const matches = compileGlob(glob, { pathname: true, ignoreCase });

  return texts.some((text) => matches(text));
}

/** A pattern that ends in a slash takes in all that lies below. */
function withAllBelow(pattern: Bytes): Bytes {
  return pattern.endsWith('/') ? `${pattern}**` : pattern;
}

function gitDirGlob(pattern: Bytes, file: Bytes, env: Environment): Bytes {
  if (pattern.startsWith('./')) {
    const folder = withSlashes(dirname(realPathOf(toText(file))));

    return withAllBelow(folder.replace(/[*?[\\]/g, '\\$&') + pattern.slice(1));
  }

  const expanded = expandPath(pattern, env, { realHome: true });

  return withAllBelow(isAbsolutePath(expanded) ? expanded : `**/${expanded}`);
}

/** Whether the condition of an `includeIf` in `file` holds. */
export function holds(
  condition: Bytes,
  file: Bytes,
  env: Environment,
  { gitDirs, branch, remoteUrls = [] }: Circumstances,
): boolean {
  const [, keyword, pattern = ''] = /^(hasconfig:[^:]*|[^:]*):(.*)$/s.exec(condition) ?? [];

  switch (keyword) {
    case 'gitdir':
    case 'gitdir/i':
      return (
        gitDirs !== undefined &&
        matchesAny(gitDirGlob(pattern, file, env), gitDirs, keyword === 'gitdir/i')
      );
    case 'onbranch':
      return branch !== undefined && matchesAny(withAllBelow(pattern), [branch]);
    case 'hasconfig:remote.*.url':
      return matchesAny(pattern, remoteUrls);
    default:
      return false;
  }
}
