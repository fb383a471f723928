import { RefsError } from '../../model/errors.ts';
import type { Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import { didYouMean } from '../../text/words.ts';
import type { Field, FieldParser } from './field.ts';
import { HISTORY_FIELDS } from './history-fields.ts';
import { LAYOUT_FIELDS } from './layout-fields.ts';
import { MESSAGE_FIELDS } from './message-fields.ts';
import { NAME_FIELDS } from './name-fields.ts';
import { OBJECT_FIELDS } from './object-fields.ts';
import { PERSON_FIELDS } from './person-fields.ts';
import { REMOTE_FIELDS } from './remote-fields.ts';

export { emptyFacts, type Facts } from './facts.ts';
export type { Field } from './field.ts';

export interface FieldOptions {
  /** Store an error that git reports only per ref in `flaw`, rather than throw. Default: false. */
  readonly keepFlaws?: boolean;
  /** Whether output goes to a terminal, which decides an `auto:` date format. Default: false. */
  readonly isTerminal?: boolean;
}

const VALUE_FIELDS = {
  ...NAME_FIELDS,
  ...OBJECT_FIELDS,
  ...PERSON_FIELDS,
  ...MESSAGE_FIELDS,
  ...REMOTE_FIELDS,
  ...HISTORY_FIELDS,
};

/** Every field of `git for-each-ref`. Each entry says what it needs, shows and sorts by. */
const FIELDS: ReadonlyMap<string, FieldParser> = new Map([
  ...Object.entries(VALUE_FIELDS),
  ...Object.entries(LAYOUT_FIELDS),
]);

/** Git accepts these, and then shows nothing for them. */
const SILENCED = /^\*?(?:(?:author|committer|tagger):|(?:body|signature):$)/;

/** The fields that have a value to show or sort by. */
export const FIELD_NAMES: readonly string[] = Object.keys(VALUE_FIELDS);

/** Parses what stands between `%(` and `)`. */
export function parseField(
  text: Bytes,
  { keepFlaws, isTerminal = false }: FieldOptions = {},
): Field {
  const [, star, name = '', argument] = /^(\*?)([^:]*):?(.+)?$/s.exec(text)!;
  const parse = FIELDS.get(name);

  if (!parse) {
    const hint = name === '' ? undefined : didYouMean(name, FIELDS.keys());
    throw new RefsError('usage', `unknown field name '${display(name)}'`, hint);
  }

  const spelling = { text, name, argument, isPeeled: star === '*', isTerminal };
  const field = { ...spelling, ...parse(spelling) };
  if (field.flaw && !keepFlaws) throw field.flaw.error;

  return SILENCED.test(text) ? { ...field, value: () => '' } : field;
}
