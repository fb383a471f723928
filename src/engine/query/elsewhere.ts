// The other ways to read a query that matches nothing where it was typed.
import { isIdPrefix, parseTerms, rewriteWords } from './parse-terms.ts';
import { activeExclusions, compileQuery, type Query, type Scope } from './query.ts';
import { fuzzyWordsOf } from './term.ts';

export interface Place {
  /** It follows a count: "2 in Remotes". */
  readonly label: string;
  readonly changes: Partial<Query>;
}

/** Tried in turn, until one has matches. */
export type Alternatives = readonly Place[];

const TABS: readonly (readonly [Scope, string])[] = [
  ['branches', 'Branches'],
  ['remotes', 'Remotes'],
  ['tags', 'Tags'],
];

const ALL = { scope: 'all', viewText: '' } as const;

function hiddenPlaces(query: Query): Place[] {
  const isExcluding = activeExclusions(query).length > 0;
  const label = query.landed === 'yes' ? 'not landed' : 'landed';

  return [
    ...(isExcluding ? [{ label: 'excluded', changes: { isExcluding: false } }] : []),
    ...(query.landed === 'any' ? [] : [{ label, changes: { landed: 'any' as const } }]),
  ];
}

/** A saved view is a tab of its own, so from there even Branches is elsewhere. */
function otherTabs(query: Query): Place[] {
  if (compileQuery(query).scope === 'all') return [];

  return TABS.filter(([scope]) => scope !== query.scope || query.viewText !== '').map(
    ([scope, title]) => ({ label: `in ${title}`, changes: { scope, viewText: '' } }),
  );
}

function hereOrInAll(label: string, text: string, query: Query): Alternatives {
  const inAll = { label: `${label} in All`, changes: { ...ALL, text } };

  return [{ label, changes: { text } }, ...(query.scope === 'all' ? [] : [inAll])];
}

/** The likeliest first. */
export function placesToLook(query: Query): Alternatives[] {
  const words = fuzzyWordsOf(parseTerms(query.text).terms);
  const asTerm = (label: string, qualifier: string) =>
    hereOrInAll(
      label,
      rewriteWords(query.text, (word) => `${qualifier}:${word}`),
      query,
    );
  const isId = words.length === 1 && isIdPrefix(words[0]!);
  const archive = { label: 'archived', changes: { text: `is:archived ${query.text}` } };

  return [
    ...[...hiddenPlaces(query), ...otherTabs(query), archive].map((place) => [place]),
    isId ? [...asTerm('by id', 'id'), ...asTerm('with that commit', 'contains')] : [],
    words.length > 0 ? asTerm('by subject', 'subject') : [],
  ];
}
