import { RefsError } from '../../model/errors.ts';
import type { Ref } from '../../model/ref.ts';
import type { Bytes } from '../../text/bytes.ts';
import { formatCount } from '../../text/words.ts';
import type { Flaw } from '../fields/field.ts';
import { parseField, type Facts, type Field } from '../fields/index.ts';
import { compile, StructureError, type Renderer } from './compile.ts';
import { tokenize, type FormatOptions } from './tokens.ts';

export type { FormatOptions } from './tokens.ts';

export const MAX_FORMAT_LENGTH = 100_000;

export interface Format {
  readonly fields: readonly Field[];
  readonly render: Renderer;
  /** Only with `keepFlaws`. */
  readonly flaw?: Flaw;
}

/** Git ends each line with a reset, unless the format's last colour is one. */
function closingReset(fields: readonly Field[], { color }: FormatOptions): Field[] {
  const last = fields.findLast(({ text }) => text.startsWith('color:'));

  return color && last && last.argument !== 'reset' ? [parseField('color:reset')] : [];
}

/** Parses the format language of `git for-each-ref`. */
export function parseFormat(text: Bytes, options: FormatOptions = {}): Format {
  if (text.length > MAX_FORMAT_LENGTH) {
    const limit = formatCount(MAX_FORMAT_LENGTH);
    throw new RefsError('usage', `a format can be at most ${limit} bytes long`, 'shorten it');
  }

  const tokens = tokenize(text, options);
  const fields = tokens.filter((token) => typeof token !== 'string');

  try {
    return { fields, render: compile([...tokens, ...closingReset(fields, options)], options) };
  } catch (error) {
    if (!options.keepFlaws || !(error instanceof StructureError)) throw error;

    return { fields, render: () => '', flaw: { error, strikes: () => true } };
  }
}

/** One ref's text, without a closing newline. `facts` must have been loaded for `format.fields`. */
export function formatRef(format: Format, ref: Ref, facts: Facts): Bytes {
  return format.render(ref, facts);
}
