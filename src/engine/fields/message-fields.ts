import type { GitObject } from '../../model/git-object.ts';
import type { Bytes } from '../../text/bytes.ts';
import { chooseArgument, parseCount, unknownArgument } from './arguments.ts';
import { needs } from './facts.ts';
import { objectNumber, objectText, type FieldTable, type Reader, type Spelling } from './field.ts';
import { Message } from './message.ts';
import { formatTrailers, parseTrailerOptions } from './trailers.ts';

const CONTENTS_ARGUMENTS = ['subject', 'body', 'signature', 'size', 'lines=N', 'trailers'];

function messageIn(object: GitObject): Message | undefined {
  return object.type === 'commit' || object.type === 'tag' ? new Message(object) : undefined;
}

function messageText(spelling: Spelling, read: (message: Message) => Bytes): Reader {
  return objectText(spelling, (object) => read(new Message(object)));
}

/** The subject as `git format-patch` would put it in a file name. */
function sanitize(subject: Bytes): Bytes {
  const words = subject.replace(/\.+/g, '.').match(/[\w.]+/g) ?? [];
  const joined = words.join('-');
  let end = joined.length;
  while (joined[end - 1] === '.' || joined[end - 1] === '-') end--;

  return joined.slice(0, end);
}

function firstLines(text: Bytes, count: number): Bytes {
  return text.replace(/\n$/, '').split('\n', count).join('\n    ');
}

function trailersField(spelling: Spelling, list: Bytes | undefined): Reader {
  const options = parseTrailerOptions(spelling, list);

  return objectText(
    spelling,
    (object, { config }) => formatTrailers(new Message(object).unsigned, options, config),
    needs('config'),
  );
}

function contentsField(spelling: Spelling): Reader {
  const part = spelling.argument;

  if (part === undefined) return messageText(spelling, (message) => message.contents);
  if (part === 'size')
    return objectNumber(spelling, (object) => messageIn(object)?.contents.length);
  if (/^trailers(?::|$)/.test(part)) return trailersField(spelling, part.slice('trailers:'.length));
  if (part === 'subject' || part === 'body' || part === 'signature') {
    return messageText(spelling, (message) => message[part]);
  }

  const count = part.startsWith('lines=') ? parseCount(part.slice('lines='.length)) : undefined;
  if (count === undefined) throw unknownArgument(spelling, CONTENTS_ARGUMENTS);

  return messageText(spelling, (message) => firstLines(message.unsigned, count));
}

export const MESSAGE_FIELDS: FieldTable = {
  contents: contentsField,

  subject: (spelling) =>
    chooseArgument(spelling, 'sanitize')
      ? messageText(spelling, (message) => sanitize(message.subject))
      : messageText(spelling, (message) => message.subject),

  body(spelling) {
    chooseArgument(spelling);

    return messageText(spelling, (message) => message.body + message.signature);
  },

  trailers: (spelling) => trailersField(spelling, spelling.argument),
};
