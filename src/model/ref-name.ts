import type { Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import { RefsError } from './errors.ts';
import { BRANCHES, TAGS, type RefName } from './ref.ts';

export interface NameOptions {
  /** Accept a name without a slash. Default: false. */
  allowOneLevel?: boolean;
  /** Accept one `*`, as on either side of a refspec. Default: false. */
  refspecPattern?: boolean;
}

/** The rules of git-check-ref-format(1), each with the words that explain it. */
const RULES: readonly (readonly [RegExp, string])[] = [
  [/^$/, 'a name cannot be empty'],
  [/ /, 'a name cannot contain a space'],
  [/[\x00-\x1f\x7f]/, 'a name cannot contain a control character'],
  [/[~^:]/, "a name cannot contain '~', '^' or ':'"],
  [/[?*[]/, "a name cannot contain '?', '*' or '['"],
  [/\\/, 'a name cannot contain a backslash'],
  [/\.\./, "a name cannot contain '..'"],
  [/@\{/, "a name cannot contain '@{'"],
  [/^@$/, "a name cannot be '@' alone"],
  [/^\/|\/$/, 'a name cannot begin or end with a slash'],
  [/\/\//, 'a name cannot contain two slashes in a row'],
  [/(?:^|\/)\./, "no part of a name can begin with '.'"],
  [/\.lock(?:\/|$)/, "no part of a name can end with '.lock'"],
  [/\.$/, "a name cannot end with '.'"],
];
const ANY_RULE = new RegExp(RULES.map(([pattern]) => pattern.source).join('|'));

/** Most names are like this, which breaks no rule and is far quicker to see. */
const PLAIN = /^[\w-]+(?:\/[\w-]+)+$/;

const OTHER_WORKTREE = /^(?:main-worktree|worktrees\/[^/]+)\//;
const ROOT_SYNTAX = /^[A-Z_-]+$/;
const IRREGULAR_ROOT_REFS = new Set([
  'HEAD',
  'AUTO_MERGE',
  'BISECT_EXPECTED_REV',
  'NOTES_MERGE_PARTIAL',
  'NOTES_MERGE_REF',
  'MERGE_AUTOSTASH',
]);

/** Files that resolve like refs but may hold several ids, and that git never lists. */
export const PSEUDO_REFS: readonly RefName[] = ['FETCH_HEAD', 'MERGE_HEAD'];

/** The first of git's rules that `name` breaks, or null. */
export function brokenRule(name: Bytes, options: NameOptions = {}): string | null {
  if (PLAIN.test(name)) return null;

  const literal = options.refspecPattern ? name.replace('*', 'x') : name;

  if (options.refspecPattern && literal.includes('*')) return "a pattern can contain only one '*'";
  if (ANY_RULE.test(literal)) return RULES.find(([pattern]) => pattern.test(literal))![1];
  if (!options.allowOneLevel && !name.includes('/')) return 'a name must contain a slash';

  return null;
}

/** As {@link brokenRule}, plus the names that `git branch` and `git tag` refuse to create. */
export function brokenRuleForNew(name: RefName): string | null {
  const prefix = [BRANCHES, TAGS].find((candidate) => name.startsWith(candidate));
  const short = name.slice(prefix?.length);

  if (prefix && short === '') return brokenRule(short);
  if (prefix && short.startsWith('-')) return "a name cannot begin with '-'";
  if (prefix && short === 'HEAD') return "a branch or tag cannot be named 'HEAD'";

  return brokenRule(name);
}

/** As {@link brokenRule}, for a name that must be one that git would store as it stands. */
export function brokenRuleForQualified(name: Bytes, options: NameOptions = {}): string | null {
  const own = name.replace(OTHER_WORKTREE, '');
  const rule = brokenRule(name, { ...options, allowOneLevel: true });
  if (rule !== null || own.startsWith('refs/') || hasRootSyntax(own)) return rule;

  return "a full name must start with 'refs/', or be a root name in capitals such as 'HEAD'";
}

export function hasRootSyntax(name: Bytes): boolean {
  return ROOT_SYNTAX.test(name);
}

/** Whether `git for-each-ref --include-root-refs` would list this name. */
export function isRootRef(name: Bytes): boolean {
  if (!hasRootSyntax(name) || PSEUDO_REFS.includes(name)) return false;

  return name.endsWith('_HEAD') || IRREGULAR_ROOT_REFS.has(name);
}

/**
 * `deletable`: breaks a rule, but stays inside `refs/`, so that removing it is safe.
 * `unsafe`: as a path it could reach a file that is not a ref.
 */
export type NameClass = 'valid' | 'deletable' | 'unsafe';

export function classifyName(name: Bytes): NameClass {
  if (!name.startsWith('refs/')) return hasRootSyntax(name) ? 'valid' : 'unsafe';
  if (brokenRule(name) === null) return 'valid';

  // A backslash separates folders on Windows, and removing a `.lock` would steal another's lock.
  const escapes = name.split(/[/\\]/).some((part) => part === '' || part === '.' || part === '..');

  return escapes || name.includes('\0') || name.endsWith('.lock') ? 'unsafe' : 'deletable';
}

/** The gate in front of every write: only names that stay inside `refs/` pass. */
export function assertWritable(name: RefName): void {
  if (!name.startsWith('refs/') || classifyName(name) === 'unsafe') {
    throw new RefsError(
      'usage',
      `refusing to write '${display(name)}', which is not inside refs/`,
      'use a name under refs/',
    );
  }
}
