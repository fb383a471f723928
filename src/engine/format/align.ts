import { isUtf8 } from 'node:buffer';
import { eastAsianWidth } from 'get-east-asian-width';
import { beforeNul } from '../../text/ascii.ts';
import { toBuffer, toText, type Bytes } from '../../text/bytes.ts';
import type { Alignment } from '../fields/layout.ts';

const TAKES_NO_ROOM = /(?!\xad)[\p{Cc}\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff]/u;

/** Measures as git does: by code point, or by byte if the text is not UTF-8. */
function widthOf(bytes: Bytes): number {
  if (/^[ -~]*$/.test(bytes) || !isUtf8(toBuffer(bytes))) return bytes.length;

  let width = 0;
  for (const character of toText(bytes)) {
    if (!TAKES_NO_ROOM.test(character)) width += eastAsianWidth(character.codePointAt(0)!);
  }

  return width;
}

export function align(contents: Bytes, { width, position }: Alignment): Bytes {
  const text = beforeNul(contents);
  const room = Math.max(0, width - widthOf(text));
  const before = { left: 0, middle: room >> 1, right: room }[position];

  return ' '.repeat(before) + text + ' '.repeat(room - before);
}
