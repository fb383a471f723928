import { buffer } from 'node:stream/consumers';
import { literalPrefixOf } from '../../model/glob.ts';
import { BRANCHES } from '../../model/ref.ts';
import { trimBlanks } from '../../text/ascii.ts';
import { toBytes, type Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import type { Input } from '../command.ts';

/** No pattern holds a NUL or starts with a byte-order mark, so either one tells the encoding. */
function decode(input: Buffer): Bytes {
  const bytes = input.toString('latin1');
  const isLittleEndian = /^(?:\xff\xfe|[^\0]\0[^\0]\0)/.test(bytes);
  const isBigEndian = /^(?:\xfe\xff|\0[^\0]\0[^\0])/.test(bytes);
  if (!isLittleEndian && !isBigEndian) return bytes.replace(/^\xef\xbb\xbf/, '');

  return toBytes(new TextDecoder(isBigEndian ? 'utf-16be' : 'utf-16le').decode(input));
}

/** The lines of standard input, however an editor or shell has saved them. */
export async function readPatterns(stdin: Input): Promise<Bytes[]> {
  const lines = decode(await buffer(stdin)).split(/\r\n|\r|\n/);

  return lines.at(-1) === '' ? lines.slice(0, -1) : lines;
}

/** Blanks are easy to leave around a line, and hard to see. Git keeps them too, but says nothing. */
export function warningForPatterns(patterns: readonly Bytes[]): string | undefined {
  const padded = patterns.find((pattern) => pattern !== trimBlanks(pattern));

  return padded && `'${display(padded)}' cannot match, as it starts or ends with a blank`;
}

function canMatchUnderRefs(pattern: Bytes): boolean {
  const prefix = literalPrefixOf(pattern).toLowerCase();
  const spansFolders = /\/|^\*\*+$/.test(pattern) || pattern === 'refs';

  return spansFolders && (prefix.startsWith('refs/') || 'refs/'.startsWith(prefix));
}

/** A hint for the first pattern that was written as for `git branch`, and so cannot match. */
export function hintForPatterns(patterns: readonly Bytes[]): string | undefined {
  const pattern = patterns.find((candidate) => candidate !== '' && !canMatchUnderRefs(candidate));
  if (pattern === undefined) return undefined;

  const prefix = /^(?:heads|tags|remotes)(?:\/|$)/.test(pattern) ? 'refs/' : BRANCHES;

  return `'${display(pattern)}' cannot match, as patterns are for full names; try '${display(prefix + pattern)}'`;
}
