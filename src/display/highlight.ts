import { isCaseSensitive } from '../engine/query/fuzzy.ts';
import type { Term } from '../engine/query/term.ts';
import { toText } from '../text/bytes.ts';
import { graphemesOf } from '../text/width.ts';
import { span, type Role, type Span } from './span.ts';

function range(start: number, length: number): number[] {
  return start < 0 ? [] : Array.from({ length }, (_, offset) => start + offset);
}

/** Each letter goes to the start of a word where it can, as long as the rest still fits after it. */
function abbreviationIn(text: string, word: string): number[] {
  const latest: number[] = [];
  for (let index = word.length - 1, from = text.length; index >= 0; index--) {
    from = from > 0 ? text.lastIndexOf(word[index]!, from - 1) : -1;
    if (from < 0) return [];
    latest[index] = from;
  }

  let next = 0;

  return latest.map((limit, index) => {
    const places = range(next, limit - next + 1).filter((place) => text[place] === word[index]);
    const isContinuation = index > 0 && places[0] === next;
    const place =
      (isContinuation
        ? next
        : places.find((candidate) => /^[/._-]?$/.test(text[candidate - 1] ?? ''))) ?? places[0]!;
    next = place + 1;

    return place;
  });
}

function matchedPositions(text: string, term: Term): number[] {
  if (term.negated) return [];
  if (term.kind === 'substring') return range(text.indexOf(term.word), term.word.length);

  if (term.kind === 'glob') {
    const literals = term.globs.flatMap((glob) => toText(glob).split(/\[[^\]]*\]|[*?]/));

    return literals.flatMap((literal) => range(text.indexOf(literal), literal.length));
  }

  if (term.kind !== 'fuzzy') return [];

  const folded = isCaseSensitive(term.word) ? text : text.toLowerCase();
  const start = folded.indexOf(term.word);

  return start >= 0 ? range(start, term.word.length) : abbreviationIn(folded, term.word);
}

/** A name with the letters that the query matched picked out. */
export function highlighted(text: string, terms: readonly Term[], roles: readonly Role[]): Span[] {
  const positions = new Set(terms.flatMap((term) => matchedPositions(text, term)));
  if (positions.size === 0) return [span(text, ...roles)];

  const runs: { text: string; isMatch: boolean }[] = [];
  let position = 0;

  for (const grapheme of graphemesOf(text)) {
    const isMatch = positions.has(position);
    const last = runs.at(-1);

    if (last?.isMatch === isMatch) last.text += grapheme;
    else runs.push({ text: grapheme, isMatch });
    position += grapheme.length;
  }

  return runs.map((run) =>
    run.isMatch ? span(run.text, ...roles, 'match') : span(run.text, ...roles),
  );
}
