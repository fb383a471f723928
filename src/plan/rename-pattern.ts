import { RefsError } from '../model/errors.ts';
import { compileGlob } from '../model/glob.ts';
import { kindOf, prefixOf, shortName, type RefName } from '../model/ref.ts';
import type { Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import type { Rename } from './intent.ts';

/** A star, or one of the things in a glob that match exactly one byte. */
const GLOB_TOKEN = /\*+|\[[!^]?\]?(?:\[:\w+:\]|[^\]])*\]|\\?[^]/g;

function segmentsOf(glob: Bytes) {
  const segments: Bytes[][] = [[]];

  for (const token of glob.match(GLOB_TOKEN) ?? []) {
    if (token.startsWith('*')) segments.push([]);
    else segments.at(-1)!.push(token);
  }

  return segments.map((tokens) => ({
    length: tokens.length,
    matches: compileGlob(tokens.join('')),
  }));
}

/** What each star stands for in `name`, the earlier ones as short as can be; null for no match. */
function capture(segments: ReturnType<typeof segmentsOf>, name: Bytes): Bytes[] | null {
  const captures: Bytes[] = [];
  let position = 0;

  for (const [index, { length, matches }] of segments.entries()) {
    const latest = index === 0 ? 0 : name.length - length;
    let start = index > 0 && index === segments.length - 1 ? latest : position;

    while (start <= latest && !matches(name.slice(start, start + length))) start++;
    if (start > latest || start < position) return null;

    if (index > 0) captures.push(name.slice(position, start));
    position = start + length;
  }

  return position === name.length ? captures : null;
}

/** A new name as typed: short, within the same kind of ref, unless it starts with `refs/`. */
export function fullNewName(old: RefName, typed: Bytes): RefName {
  return typed.startsWith('refs/') ? typed : prefixOf(kindOf(old)) + typed;
}

/** Renames the names that match `from`; each `*` in `to` gets what the same `*` in `from` matched. */
export function renamesByPattern(names: readonly RefName[], from: Bytes, to: Bytes): Rename[] {
  const segments = segmentsOf(from);
  const pieces = to.split('*');

  if (pieces.length > segments.length) {
    throw new RefsError(
      'usage',
      `'${display(to)}' has more stars than '${display(from)}' can fill`,
      'give both the same number',
    );
  }

  return names.flatMap((name) => {
    const captures = capture(segments, from.startsWith('refs/') ? name : shortName(name));
    const typed =
      captures && pieces.map((piece, index) => (captures[index - 1] ?? '') + piece).join('');

    return typed === null ? [] : { from: name, to: fullNewName(name, typed) };
  });
}
