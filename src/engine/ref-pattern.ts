import { compileGlob, literalPrefixOf } from '../model/glob.ts';
import type { RefName } from '../model/ref.ts';
import { lowerAscii } from '../text/ascii.ts';
import type { Bytes } from '../text/bytes.ts';

export function isLiteralPattern(pattern: Bytes): boolean {
  return literalPrefixOf(pattern) === pattern;
}

/** Whether the name, or one of its folders with or without the slash, is in the set. */
function isInOrUnder(patterns: ReadonlySet<Bytes>, name: RefName): boolean {
  for (let slash = name.indexOf('/'); slash >= 0; slash = name.indexOf('/', slash + 1)) {
    if (patterns.has(name.slice(0, slash)) || patterns.has(name.slice(0, slash + 1))) return true;
  }

  return patterns.has(name);
}

/**
 * The patterns of `git for-each-ref`: each is a glob, or a literal prefix up to a slash. As in git,
 * a prefix keeps its case even when case is ignored. Literals cost the same however many there are.
 */
export function refPatternMatcher(
  patterns: readonly Bytes[],
  { ignoreCase = false }: { ignoreCase?: boolean } = {},
): (name: RefName) => boolean {
  if (patterns.length === 0) return () => false;

  const literals = new Set(patterns);
  const folded = new Set(ignoreCase ? patterns.filter(isLiteralPattern).map(lowerAscii) : []);
  const globs = [...literals]
    .filter((pattern) => !isLiteralPattern(pattern))
    .map((pattern) => compileGlob(pattern, { pathname: true, ignoreCase }));

  return (name) =>
    globs.some((matches) => matches(name)) ||
    isInOrUnder(literals, name) ||
    (ignoreCase && folded.has(lowerAscii(name)));
}
