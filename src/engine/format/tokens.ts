import { RefsError } from '../../model/errors.ts';
import type { Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import { parseField, type Field, type FieldOptions } from '../fields/index.ts';
import type { QuoteStyle } from './quote.ts';

/** Literal text, or a field. */
export type Token = Bytes | Field;

export interface FormatOptions extends FieldOptions {
  /** Whether `%(color:…)` gives its escape sequence. Default: false. */
  readonly color?: boolean;
  /** Writes each value as a string literal of this language. Default: as it is. */
  readonly quote?: QuoteStyle;
}

/** A class of its own, because git exits with another code for it than for other format errors. */
export class UnclosedFieldError extends RefsError {
  constructor(text: Bytes) {
    super('usage', `the format lacks a ')' after ${display(text.slice(0, 80))}`, 'add it');
  }
}

const TOKEN = /%\(([^)]*)(\)?)|%([\da-fA-F]{2})|%%?|[^%]+/g;

function fieldOf(text: Bytes, options: FormatOptions): Field {
  const field = parseField(text, options);
  const { quote = 'perl' } = options;

  if (field.name === 'rest')
    throw new RefsError('usage', '%(rest) has no meaning for a ref', 'leave it out');
  if (field.name === 'raw' && field.argument === undefined && quote !== 'perl') {
    throw new RefsError('usage', `%(raw) cannot be used with --${quote}`, 'use --perl');
  }

  return field;
}

export function tokenize(format: Bytes, options: FormatOptions): Token[] {
  return Array.from(format.matchAll(TOKEN), ([text, field, close, hex]) => {
    if (close === '') throw new UnclosedFieldError(text);
    if (field !== undefined) return fieldOf(field, options);
    if (hex !== undefined) return String.fromCharCode(Number.parseInt(hex, 16));

    return text === '%%' ? '%' : text;
  });
}
