import type { Config } from '../../model/config.ts';
import { lowerAscii, trimBlanks, trimBlanksAtEnd } from '../../text/ascii.ts';
import type { Bytes } from '../../text/bytes.ts';
import { parseBoolean, splitOptions, unknownArgument } from './arguments.ts';
import type { Spelling } from './field.ts';
import { startsWithBlank, trailerBlockOf, TrailerSyntax } from './trailer-block.ts';

const SWITCHES = ['only', 'unfold', 'keyonly', 'valueonly'] as const;
const SEPARATORS = ['separator', 'key_value_separator'] as const;

export type TrailerOptions = { keys?: Bytes[] } & {
  [Name in (typeof SWITCHES)[number]]?: boolean;
} & { [Name in (typeof SEPARATORS)[number]]?: Bytes };

function expandEscapes(text: Bytes): Bytes {
  return text.replace(/%(?:[%n]|x([\da-fA-F]{2}))/g, (escape, hex?: string) => {
    if (hex) return String.fromCharCode(Number.parseInt(hex, 16));

    return escape === '%n' ? '\n' : '%';
  });
}

export function parseTrailerOptions(spelling: Spelling, list: Bytes | undefined): TrailerOptions {
  const options: TrailerOptions = {};

  for (const [name, value] of splitOptions(list)) {
    const switchName = SWITCHES.find((candidate) => candidate === name);
    const separatorName = SEPARATORS.find((candidate) => candidate === name);

    if (name === 'key' && value !== undefined) {
      (options.keys ??= []).push(lowerAscii(value.replace(/:$/, '')));
      options.only = true;
    } else if (separatorName) {
      options[separatorName] = expandEscapes(value ?? '');
    } else if (switchName && parseBoolean(value) !== undefined) {
      options[switchName] = parseBoolean(value);
    } else {
      throw unknownArgument(spelling, ['key=KEY', ...SWITCHES, ...SEPARATORS]);
    }
  }

  return options;
}

/** Joins each trailer with the indented lines that continue it. */
function entriesOf(lines: readonly Bytes[], syntax: TrailerSyntax): Bytes[] {
  const entries: Bytes[] = [];
  let inTrailer = false;

  for (const line of lines) {
    if (inTrailer && startsWithBlank(line)) {
      entries[entries.length - 1] += line;
    } else {
      entries.push(line);
      inTrailer = syntax.separatorIn(line) > 0;
    }
  }

  return entries.filter((entry) => !syntax.isComment(entry));
}

/** Undefined if the options leave this trailer out. */
function formatTrailer(entry: Bytes, options: TrailerOptions, syntax: TrailerSyntax) {
  const separator = syntax.separatorIn(entry);
  const token = trimBlanks(entry.slice(0, separator));
  const key = syntax.settingFor(token.replace(/(?<!-)-+$/, ''))?.key ?? token;
  const folded = trimBlanks(entry.slice(separator + 1));
  const value = options.unfold ? folded.replace(/\n[ \t\r\n]*/g, ' ') : folded;

  if (options.keys && !options.keys.includes(lowerAscii(key))) return undefined;
  if (options.keyonly) return options.valueonly ? '' : key;
  if (options.valueonly) return value;

  const hasSeparator = syntax.separators.includes(trimBlanks(key).slice(-1));

  return (
    key + (options.key_value_separator ?? (hasSeparator ? '' : `${syntax.separators[0]} `)) + value
  );
}

export function formatTrailers(message: Bytes, options: TrailerOptions, config: Config): Bytes {
  const syntax = new TrailerSyntax(config);
  const lines = trailerBlockOf(message, syntax);
  if (Object.values(options).every((option) => option === false)) return lines.join('');

  const { separator } = options;
  let output = '';

  for (const entry of entriesOf(lines, syntax)) {
    const isTrailer = syntax.separatorIn(entry) > 0;
    const text = isTrailer ? formatTrailer(entry, options, syntax) : entry.replace(/\n$/, '');
    if (text === undefined || (options.only && !isTrailer)) continue;

    if (separator === undefined) output += `${text}\n`;
    else output += output === '' ? text : separator + text;

    if (separator !== undefined && !isTrailer) output = trimBlanksAtEnd(output);
  }

  return output;
}
