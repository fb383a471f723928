import type { Bytes } from '../../text/bytes.ts';
import { didYouMean } from '../../text/words.ts';
import { chooseArgument, unknownArgument } from './arguments.ts';
import { DATE_FORMAT_NAMES, parseDateFormat } from './dates.ts';
import { needs, type Facts } from './facts.ts';
import {
  badArgument,
  fromObject,
  objectText,
  type FieldTable,
  type Reader,
  type Spelling,
} from './field.ts';
import {
  emailIn,
  lineIn,
  momentIn,
  nameIn,
  textFromPerson,
  withMailmap,
  type Role,
} from './person-line.ts';

const EMAIL_OPTIONS = ['trim', 'localpart', 'mailmap'];

function personText(
  spelling: Spelling,
  role: Role,
  read: (text: Bytes, facts: Facts) => Bytes,
  usesMailmap = false,
): Reader {
  return objectText(
    spelling,
    (object, facts) => {
      const text = textFromPerson(object, role);

      return text && read(usesMailmap ? withMailmap(text, facts.mailmap) : text, facts);
    },
    usesMailmap ? needs('mailmap') : [],
  );
}

function emailField(spelling: Spelling, role: Role): Reader {
  const options = spelling.argument?.split(',') ?? [];
  if (!options.every((option) => EMAIL_OPTIONS.includes(option))) {
    throw unknownArgument(spelling, EMAIL_OPTIONS);
  }

  const part = (['localpart', 'trim'] as const).find((name) => options.includes(name)) ?? 'whole';

  return personText(spelling, role, (text) => emailIn(text, part), options.includes('mailmap'));
}

function unknownDateFormat(spelling: Spelling, role: Role): Reader {
  const hint =
    didYouMean(spelling.argument ?? '', DATE_FORMAT_NAMES) ??
    `the date formats are ${DATE_FORMAT_NAMES.join(', ')}`;
  const strikes = fromObject(
    spelling,
    false,
    (object) => textFromPerson(object, role) !== undefined,
  );

  return {
    ...objectText(spelling, () => ''),
    flaw: { error: badArgument(spelling, hint), strikes },
  };
}

/** A date sorts by its time, unless it is given a format. */
function dateField(spelling: Spelling, role: Role): Reader {
  const hasFormat = spelling.text.includes(':');
  const show = parseDateFormat(
    hasFormat ? (spelling.argument ?? '') : 'default',
    spelling.isTerminal,
  );
  if (!show) return unknownDateFormat(spelling, role);

  const reader = personText(spelling, role, (text, { now }) => {
    const moment = momentIn(text);

    return moment ? show(moment, now) : '';
  });
  const number = fromObject(
    spelling,
    0,
    (object) => momentIn(textFromPerson(object, role) ?? '')?.time,
  );

  return hasFormat ? reader : { ...reader, number };
}

function fieldsOf(role: Role): FieldTable {
  return {
    [role]: (spelling) => personText(spelling, role, lineIn),
    [`${role}name`]: (spelling) =>
      personText(spelling, role, nameIn, chooseArgument(spelling, 'mailmap') !== undefined),
    [`${role}email`]: (spelling) => emailField(spelling, role),
    [`${role}date`]: (spelling) => dateField(spelling, role),
  };
}

export const PERSON_FIELDS: FieldTable = {
  ...fieldsOf('author'),
  ...fieldsOf('committer'),
  ...fieldsOf('tagger'),
  creator: (spelling) => personText(spelling, 'creator', lineIn),
  creatordate: (spelling) => dateField(spelling, 'creator'),
};
