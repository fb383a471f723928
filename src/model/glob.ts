import { lowerAscii } from '../text/ascii.ts';
import type { Bytes } from '../text/bytes.ts';
import { formatCount } from '../text/words.ts';
import { RefsError } from './errors.ts';
import { parseBracket } from './glob-bracket.ts';

export interface GlobOptions {
  /** `*`, `?` and `[…]` do not match a slash; `**` between slashes does. Default: false. */
  readonly pathname?: boolean;
  /** ASCII letters match in either case. Default: false. */
  readonly ignoreCase?: boolean;
}

export const MAX_GLOB_LENGTH = 4096;

const SLASH = 47;

// A step of a glob is one of these, a literal byte, or the members of a bracket.
const ANY_BYTE = -1;
const RUN_IN_FOLDER = -2;
const ANY_RUN = -3;
const ANY_FOLDERS = -4;

type Step = number | Uint8Array;

export function hasGlobCharacters(text: string): boolean {
  return /[*?[]/.test(text);
}

/** What every name that matches starts with, unless case is ignored. */
export function literalPrefixOf(pattern: Bytes): Bytes {
  return pattern.slice(0, pattern.search(/[*?[\\]|$/));
}

function stepOfStars(pattern: Bytes, start: number, end: number): number {
  const opensFolder = end - start > 1 && (start === 0 || pattern[start - 1] === '/');
  if (opensFolder && pattern[end] === '/') return ANY_FOLDERS;

  const closesFolder = end === pattern.length || pattern.startsWith('\\/', end);

  return opensFolder && closesFolder ? ANY_RUN : RUN_IN_FOLDER;
}

/** Null for a malformed pattern. */
function parseSteps(pattern: Bytes, { pathname, ignoreCase = false }: GlobOptions): Step[] | null {
  const folded = ignoreCase ? lowerAscii(pattern) : pattern;
  const steps: Step[] = [];

  for (let position = 0; position < pattern.length;) {
    const start = position++;

    if (pattern[start] === '*') {
      while (pattern[position] === '*') position++;
      steps.push(pathname ? stepOfStars(pattern, start, position) : ANY_RUN);
      if (steps.at(-1) === ANY_FOLDERS) position++;
    } else if (pattern[start] === '[') {
      const bracket = parseBracket(pattern, start, ignoreCase);
      if (!bracket) return null;

      if (pathname) bracket.members[SLASH] = 0;
      steps.push(bracket.members);
      position = bracket.end;
    } else if (pattern[start] === '\\') {
      if (position === pattern.length) return null;
      steps.push(pattern.charCodeAt(position++));
    } else {
      steps.push(pattern[start] === '?' ? ANY_BYTE : folded.charCodeAt(start));
    }
  }

  return steps;
}

function accepts(step: Step | undefined, byte: number, pathname: boolean): boolean {
  if (step === ANY_BYTE) return !pathname || byte !== SLASH;

  return typeof step === 'object' ? step[byte] === 1 : step === byte;
}

/**
 * Only the latest star of each kind is ever given more of the name: whatever an earlier one could
 * take, the later one can take instead. That keeps the time polynomial.
 */
function matches(steps: readonly Step[], name: Bytes, pathname: boolean): boolean {
  let next = 0;
  let position = 0;
  let narrowStar = -1;
  let narrowEnd = 0;
  let wideStar = -1;
  let wideEnd = 0;

  while (next < steps.length || position < name.length) {
    const step = steps[next];

    if (step === RUN_IN_FOLDER) {
      narrowStar = next++;
      narrowEnd = position;
    } else if (step === ANY_RUN || step === ANY_FOLDERS) {
      narrowStar = -1;
      wideStar = next++;
      wideEnd = position;
    } else if (position < name.length && accepts(step, name.charCodeAt(position), pathname)) {
      next++;
      position++;
    } else if (narrowStar >= 0 && narrowEnd < name.length && name.charCodeAt(narrowEnd) !== SLASH) {
      next = narrowStar + 1;
      position = ++narrowEnd;
    } else {
      if (wideStar < 0 || wideEnd === name.length) return false;

      wideEnd = steps[wideStar] === ANY_RUN ? wideEnd + 1 : name.indexOf('/', wideEnd) + 1;
      if (wideEnd === 0) return false;

      narrowStar = -1;
      next = wideStar + 1;
      position = wideEnd;
    }
  }

  return true;
}

/** Git's wildmatch. As there, a malformed pattern matches nothing. */
export function compileGlob(pattern: Bytes, options: GlobOptions = {}): (name: Bytes) => boolean {
  if (pattern.length > MAX_GLOB_LENGTH) {
    throw new RefsError(
      'usage',
      `a glob can be at most ${formatCount(MAX_GLOB_LENGTH)} bytes long`,
      'shorten it',
    );
  }

  const { pathname = false, ignoreCase = false } = options;
  const steps = parseSteps(pattern, options);
  if (!steps) return () => false;
  if (ignoreCase) return (name) => matches(steps, lowerAscii(name), pathname);

  const prefix = literalPrefixOf(pattern);

  return (name) => name.startsWith(prefix) && matches(steps, name, pathname);
}
