import { toText, type Bytes } from './bytes.ts';

/** Controls, bidi overrides, line separators and the stand-ins for bytes that are not UTF-8. */
const UNSAFE = /[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]/gu;

function asCodeUnit(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

function spellOut(character: string): string {
  if (character === '\t') return ' ';

  const code = character.charCodeAt(0);
  const isByte = code <= 0x7f || (code >= 0xdc80 && code <= 0xdcff);

  return isByte ? `\\x${(code & 0xff).toString(16).padStart(2, '0')}` : asCodeUnit(character);
}

/** One line of text with everything that a terminal would act on spelled out. */
export function printable(text: string): string {
  return text.replace(UNSAFE, spellOut);
}

/** Bytes from a repository, decoded and made harmless. */
export function display(bytes: Bytes): string {
  return printable(toText(bytes));
}

/** The same JSON, safe to view. Its own line breaks are the only controls left. */
export function printableJson(json: string): string {
  return json.replace(UNSAFE, (character) =>
    character === '\n' ? character : asCodeUnit(character),
  );
}

/** A name inside a command that a message suggests. A ref's may hold `;` or `$`, and get pasted. */
export function shellWord(bytes: Bytes): string {
  const text = display(bytes);

  return /^[\w./@+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
