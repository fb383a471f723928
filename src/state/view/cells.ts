// The text of each column for one ref. A value that is still loading is left blank.
import { damageOf, isGone, type Knowledge } from '../../engine/query/knowledge.ts';
import {
  authorOf,
  creationTime,
  decodeFrom,
  subjectOf,
  type GitObject,
} from '../../model/git-object.ts';
import { printable } from '../../model/printable.ts';
import { kindOf, type Ref } from '../../model/ref.ts';
import { PSEUDO_REFS } from '../../model/ref-name.ts';
import { formatAge } from '../../model/time.ts';
import { upstreamOf } from '../../model/upstream.ts';
import { hasLanded } from '../../model/verdict.ts';
import { span, type Span } from './line.ts';

const BLANK = span('');

function objectOf({ oid }: Ref, { objects }: Knowledge): GitObject | undefined {
  return (oid !== null && objects.get(oid)) || undefined;
}

function rootKindOf({ name }: Ref): string {
  if (name.includes('/')) return 'worktree';

  return PSEUDO_REFS.includes(name) ? 'pseudo-ref' : 'root ref';
}

export function statusOf(ref: Ref, knowledge: Knowledge): Span {
  if (damageOf(ref, knowledge)) return span('broken', 'bad');
  if (kindOf(ref.name) === 'root') return span(rootKindOf(ref), 'accent');
  if (ref.target !== undefined) return span('alias', 'muted');
  if (ref.name === knowledge.snapshot.base.refs[0]) return span('base', 'accent');
  if (knowledge.protection(ref.name)) return span('protected', 'accent');

  const type = objectOf(ref, knowledge)?.type;
  const verdict = knowledge.verdictOf(ref);
  if (!verdict) return span(type === 'tree' || type === 'blob' ? type : '·', 'muted');
  if (hasLanded(verdict)) return span(verdict.kind, 'good');
  if (verdict.kind === 'partial')
    return span(`partial ${verdict.landedCommits}/${verdict.commits}`, 'warn');

  const unique = verdict.kind === 'unmerged' && knowledge.uniqueCommitsOf(ref);

  return unique ? span(`${unique} unique`, 'warn') : span(verdict.kind);
}

export function ageOf(ref: Ref, knowledge: Knowledge): Span {
  const object = objectOf(ref, knowledge);
  const time = object && creationTime(object);

  return time ? span(formatAge(knowledge.now - time), 'muted') : BLANK;
}

/** At most four characters. */
function compact(count: number): string {
  if (count < 10_000) return String(count);

  return count < 1_000_000 ? `${Math.floor(count / 1000)}k` : `${Math.floor(count / 1_000_000)}M`;
}

function signed(sign: string, count: number): string {
  return count > 0 ? sign + compact(count) : '';
}

export function distanceOf(ref: Ref, knowledge: Knowledge): Span {
  // A row that has neither is about to be measured together with the others, which is quicker.
  const distance =
    (knowledge.verdictOf(ref) ?? knowledge.isMeasured(ref)) && knowledge.distanceOf(ref);

  return distance
    ? span(`${signed('+', distance.ahead).padStart(4)} ${signed('-', distance.behind)}`)
    : BLANK;
}

export function upstreamStateOf(ref: Ref, knowledge: Knowledge): Span {
  if (!upstreamOf(knowledge.snapshot.config, ref.name)) return BLANK;
  if (isGone(ref, knowledge.snapshot)) return span('gone', 'warn');

  const distance = knowledge.upstreamDistanceOf(ref);
  if (!distance) return BLANK;

  const arrows = `${signed('↑', distance.ahead)} ${signed('↓', distance.behind)}`.trim();

  return arrows ? span(arrows) : span('in sync', 'muted');
}

export function authorNameOf(ref: Ref, knowledge: Knowledge): Span {
  const object = objectOf(ref, knowledge);

  return object
    ? span(printable(decodeFrom(object, authorOf(object)?.name ?? '')), 'muted')
    : BLANK;
}

export function printableSubject(object: GitObject): string {
  return printable(decodeFrom(object, subjectOf(object).slice(0, 2000)));
}

export function subjectCellOf(ref: Ref, knowledge: Knowledge): Span {
  const object = objectOf(ref, knowledge);

  return object ? span(printableSubject(object)) : BLANK;
}
