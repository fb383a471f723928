import { beforeNul } from '../../text/ascii.ts';
import type { Bytes } from '../../text/bytes.ts';

export const QUOTE_STYLES = ['shell', 'perl', 'python', 'tcl'] as const;

export type QuoteStyle = (typeof QUOTE_STYLES)[number];

const LETTERS: Readonly<Record<string, string>> = {
  '\f': 'f',
  '\n': 'n',
  '\r': 'r',
  '\t': 't',
  '\v': 'v',
};

function backslashed(character: string): string {
  return `\\${LETTERS[character] ?? character}`;
}

/** Makes a string literal in each language. Only Perl's can hold a NUL. */
export const QUOTERS: Readonly<Record<QuoteStyle, (text: Bytes) => Bytes>> = {
  shell: (text) => `'${beforeNul(text).replace(/['!]/g, "'\\$&'")}'`,
  perl: (text) => `'${text.replace(/['\\]/g, backslashed)}'`,
  python: (text) => `'${beforeNul(text).replace(/['\\\n]/g, backslashed)}'`,
  tcl: (text) => `"${beforeNul(text).replace(/["$[\\\]{}\f\n\r\t\v]/g, backslashed)}"`,
};
