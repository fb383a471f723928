// Each function is given the object's text from the person's name to the end of the object. On a
// malformed line git reads on into the next ones, and the output must match git's.
import type { GitObject } from '../../model/git-object.ts';
import { trimBlanksAtEnd } from '../../text/ascii.ts';
import type { Bytes } from '../../text/bytes.ts';
import type { Moment } from './calendar.ts';

export type Role = 'author' | 'committer' | 'tagger' | 'creator';
export type EmailPart = 'whole' | 'trim' | 'localpart';

const TIME_AND_ZONE = /> \s*(-?\d*)\s*([+-]?\d+)?/;
const CONTACT = /^([^<\n]*)(<[^>\n]*>)/;

function headerFor({ type }: GitObject, role: Role): string | undefined {
  if (type === 'tag') return role === 'tagger' || role === 'creator' ? '\ntagger ' : undefined;
  if (type !== 'commit' || role === 'tagger') return undefined;

  return role === 'author' ? '\nauthor ' : '\ncommitter ';
}

/** Undefined if this type of object never has that header; empty if just this object lacks it. */
export function textFromPerson(object: GitObject, role: Role): Bytes | undefined {
  const header = headerFor(object, role);
  if (header === undefined) return undefined;

  const { body } = object;
  const start = body.indexOf(header);
  const gap = body.indexOf('\n\n');

  return start < 0 || (gap >= 0 && gap < start) ? '' : body.slice(start + header.length);
}

export function lineIn(text: Bytes): Bytes {
  const end = text.indexOf('\n');

  return end < 0 ? text : text.slice(0, end);
}

export function nameIn(text: Bytes): Bytes {
  const line = lineIn(text);

  return line.slice(0, Math.max(0, line.indexOf(' <')));
}

export function emailIn(text: Bytes, part: EmailPart): Bytes {
  const open = text.indexOf('<');
  const at = part === 'localpart' ? text.indexOf('@', open) : -1;
  const close = at < 0 ? text.indexOf('>', open) : at;
  if (open < 0 || close < 0) return '';

  return part === 'whole' ? text.slice(open, close + 1) : text.slice(open + 1, close);
}

export function momentIn(text: Bytes): Moment | undefined {
  const match = TIME_AND_ZONE.exec(text);
  const time = Number(match?.[1]);

  return match && time >= 0 && time < 2 ** 64 ? { time, zone: Number(match[2] ?? 0) } : undefined;
}

/** `Name <email>`, the form that `git check-mailmap` takes. */
export function contactIn(text: Bytes): Bytes | undefined {
  const match = CONTACT.exec(text);

  return match ? `${trimBlanksAtEnd(match[1]!)} ${match[2]}` : undefined;
}

export function withMailmap(text: Bytes, mailmap: ReadonlyMap<Bytes, Bytes>): Bytes {
  const mapped = mailmap.get(contactIn(text) ?? '');

  return mapped === undefined ? text : text.replace(CONTACT, () => mapped);
}
