import { isAscii, type Bytes } from './bytes.ts';

/** Folds case as git does. `toLowerCase` alone would also change bytes above 127. */
export function lowerAscii(bytes: Bytes): Bytes {
  return isAscii(bytes)
    ? bytes.toLowerCase()
    : bytes.replace(/[A-Z]+/g, (run) => run.toLowerCase());
}

/** Git's blanks. Unlike `trim`, this spares 0xa0, which is half of many a UTF-8 character. */
export function isBlank(byte: number): boolean {
  return byte === 32 || byte === 9 || byte === 10 || byte === 13;
}

export function trimBlanksAtEnd(bytes: Bytes): Bytes {
  let end = bytes.length;
  while (isBlank(bytes.charCodeAt(end - 1))) end--;

  return bytes.slice(0, end);
}

export function trimBlanks(bytes: Bytes): Bytes {
  return trimBlanksAtEnd(bytes).replace(/^[ \t\n\r]+/, '');
}

/** As much as git sees where it handles text as a C string. */
export function beforeNul(bytes: Bytes): Bytes {
  const nul = bytes.indexOf('\0');

  return nul < 0 ? bytes : bytes.slice(0, nul);
}
