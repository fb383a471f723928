import { posix } from 'node:path';
import { compileGlob } from '../../../model/glob.ts';
import type { Bytes } from '../../../text/bytes.ts';
import type { Environment } from '../../types.ts';
import { expandHome } from './environment.ts';

/** What the conditions of `includeIf` ask about. Outside a repository none of them holds. */
export interface Circumstances {
  readonly gitDir?: Bytes;
  /** The short name of the current branch. */
  readonly branch?: Bytes;
  readonly remoteUrls?: readonly Bytes[];
}

/** A pattern that ends in a slash takes in all that lies below. */
function matches(pattern: Bytes, text: Bytes | undefined, ignoreCase = false): boolean {
  const glob = pattern.endsWith('/') ? `${pattern}**` : pattern;

  return text !== undefined && compileGlob(glob, { pathname: true, ignoreCase })(text);
}

function gitDirPattern(pattern: Bytes, file: Bytes, env: Environment): Bytes {
  if (pattern.startsWith('./')) return posix.dirname(file) + pattern.slice(1);

  const expanded = expandHome(pattern, env);

  return /^(?:[A-Za-z]:)?\//.test(expanded) ? expanded : `**/${expanded}`;
}

/** Whether the condition of an `includeIf` in `file` holds. */
export function holds(
  condition: Bytes,
  file: Bytes,
  env: Environment,
  { gitDir, branch, remoteUrls = [] }: Circumstances,
): boolean {
  const [, keyword, pattern = ''] = /^(hasconfig:[^:]*|[^:]*):(.*)$/s.exec(condition) ?? [];

  switch (keyword) {
    case 'gitdir':
      return matches(gitDirPattern(pattern, file, env), gitDir);
    case 'gitdir/i':
      return matches(gitDirPattern(pattern, file, env), gitDir, true);
    case 'onbranch':
      return matches(pattern, branch);
    case 'hasconfig:remote.*.url':
      return remoteUrls.some((url) => matches(pattern, url));
    default:
      return false;
  }
}
