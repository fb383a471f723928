import { Config } from '../../model/config.ts';
import type { RefsError } from '../../model/errors.ts';
import type { Bytes } from '../../text/bytes.ts';
import { didYouMean } from '../../text/words.ts';
import { badArgument, type Spelling } from './field.ts';

const INTEGER = /^[ \t-\r]*[+-]?\d+$/;

/** A decimal number that fits C's `int`. */
export function parseInteger(text: Bytes): number | undefined {
  const number = INTEGER.test(text) ? Number(text) : NaN;

  return number >= -(2 ** 31) && number < 2 ** 31 ? number : undefined;
}

/** A decimal number that fits C's `unsigned int`. */
export function parseCount(text: Bytes): number | undefined {
  const number = INTEGER.test(text) && !text.includes('-') ? Number(text) : NaN;

  return number < 2 ** 32 ? number : undefined;
}

/** One of git's booleans; an option that has no value is true. */
export function parseBoolean(value: Bytes | undefined): boolean | undefined {
  return new Config([['option', value ?? null]]).getBoolean('option');
}

/** Splits `key=value` at its first `=`. */
export function splitOption(option: Bytes): [key: Bytes, value: Bytes | undefined] {
  const equals = option.indexOf('=');

  return equals < 0 ? [option, undefined] : [option.slice(0, equals), option.slice(equals + 1)];
}

/** The `key=value` items of a list that may end in a comma. */
export function splitOptions(list: Bytes | undefined): ReturnType<typeof splitOption>[] {
  return list ? list.replace(/,$/, '').split(',').map(splitOption) : [];
}

export function unknownArgument(spelling: Spelling, choices: readonly string[]): RefsError {
  const offer = choices.length > 0 ? choices.join(', ') : 'no argument';

  return badArgument(spelling, didYouMean(spelling.argument ?? '', choices) ?? `it takes ${offer}`);
}

/** The field's argument, which must be absent or one of the choices. */
export function chooseArgument<Choice extends string>(
  spelling: Spelling,
  ...choices: Choice[]
): Choice | undefined {
  const choice = choices.find((candidate) => candidate === spelling.argument);
  if (choice !== spelling.argument) throw unknownArgument(spelling, choices);

  return choice;
}
