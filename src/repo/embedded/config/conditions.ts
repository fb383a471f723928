import { posix } from 'node:path';
import type { Bytes } from '../../../model/bytes.ts';
import type { Environment } from '../../repository.ts';
import { expandHome } from './environment.ts';

/** What the conditions of `includeIf` ask about. Outside a repository none of them holds. */
export interface Circumstances {
  readonly gitDir?: Bytes;
  /** The short name of the current branch. */
  readonly branch?: Bytes;
  readonly remoteUrls?: readonly Bytes[];
}

const GLOB_PART = /(?<=^|\/)\*\*(?:\/|$)|\*+|\[[!^]?.[^\]]*\]|\\?./gs;

function translate(part: Bytes): string {
  if (part === '**/') return '(?:.*/)?';
  if (part.startsWith('*')) return '[^/]*';
  if (part === '?') return '[^/]';
  if (/^\[./.test(part))
    return `(?!/)${part.replace(/^\[!/, '[^').replace(/(?<=^\[\^?)\]/, '\\]')}`;

  return part.slice(-1).replace(/\W/, '\\$&');
}

/** A pattern that ends in a slash or in `/**` takes in all that lies below. */
function matches(pattern: Bytes, text: Bytes | undefined, flags = ''): boolean {
  const folder = pattern.replace(/(^|\/)\*\*$/, '$1');
  const end = folder === pattern && !pattern.endsWith('/') ? '$' : '';
  const source = `^${folder.replace(GLOB_PART, translate)}${end}`;

  try {
    return text !== undefined && new RegExp(source, `s${flags}`).test(text);
  } catch {
    // A malformed range, which matches nothing in git either.
    return false;
  }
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
      return matches(gitDirPattern(pattern, file, env), gitDir, 'i');
    case 'onbranch':
      return matches(pattern, branch);
    case 'hasconfig:remote.*.url':
      return remoteUrls.some((url) => matches(pattern, url));
    default:
      return false;
  }
}
