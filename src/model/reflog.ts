import type { Bytes } from '../text/bytes.ts';
import type { ObjectId } from './ref.ts';

export interface ReflogLine {
  readonly from: ObjectId;
  readonly to: ObjectId;
  readonly name: Bytes;
  readonly email: Bytes;
  /** Seconds since the epoch and a time zone, such as `1700000000 +0100`. */
  readonly date: string;
  readonly message: Bytes;
}

const LINE = /^([0-9a-f]{40,64}) ([0-9a-f]{40,64}) ([^<]*?) ?<([^>]*)> (\d+ [+-]\d{4})\t?(.*)$/s;

/** The well-formed lines of a reflog in the format of git's `logs/` files, oldest first. */
export function parseReflog(reflog: Bytes): ReflogLine[] {
  return reflog.split('\n').flatMap((line) => {
    const [, from, to = '', name = '', email = '', date = '', message = ''] = LINE.exec(line) ?? [];

    return from ? [{ from, to, name, email, date, message }] : [];
  });
}

export function formatReflogLine({ from, to, name, email, date, message }: ReflogLine): Bytes {
  return `${from} ${to} ${name} <${email}> ${date}${message && `\t${message}`}\n`;
}

/** What a checkout left and went to, if the message is that of one. */
export function checkoutIn(message: Bytes): { from: Bytes; to: Bytes } | null {
  const [, from, to = ''] = /^checkout: moving from (.*?) to (.*)$/s.exec(message) ?? [];

  return from === undefined ? null : { from, to };
}

/** Every object that a reflog names. */
export function idsInReflog(reflog: Bytes): ObjectId[] {
  return parseReflog(reflog)
    .flatMap((line) => [line.from, line.to])
    .filter((oid) => /[^0]/.test(oid));
}
