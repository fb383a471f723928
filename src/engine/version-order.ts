import type { Bytes } from '../text/bytes.ts';

const ZERO = 48;

function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}

function endOfDigits(text: Bytes, start: number): number {
  let end = start;
  while (isDigit(text.charCodeAt(end))) end++;

  return end;
}

/** The place in `suffixes` of the earliest, then longest, one that touches `offset`; else after all. */
function suffixRank(text: Bytes, offset: number, suffixes: readonly Bytes[]): number {
  let best = { rank: suffixes.length, start: offset, length: -1 };

  for (const [rank, suffix] of suffixes.entries()) {
    const start = text.indexOf(suffix, offset - suffix.length);
    const isBetter = start < best.start || (start === best.start && suffix.length > best.length);
    if (start >= 0 && isBetter) best = { rank, start, length: suffix.length };
  }

  return best.rank;
}

/** Compares two texts that first differ at `offset`, as `strverscmp` does. */
function compareFrom(left: Bytes, right: Bytes, offset: number): number {
  const byByte = (left.charCodeAt(offset) || 0) - (right.charCodeAt(offset) || 0);
  const leftDigits = endOfDigits(left, offset) - offset;
  const rightDigits = endOfDigits(right, offset) - offset;

  let start = offset;
  while (isDigit(left.charCodeAt(start - 1))) start--;

  const isWhole = (text: Bytes) =>
    isDigit(text.charCodeAt(start)) && text.charCodeAt(start) !== ZERO;
  if (isWhole(left) && isWhole(right)) return leftDigits - rightDigits || byByte;

  // A number with leading zeros reads as a fraction, so more of them make it smaller.
  const followsZeros = start < offset && !/[1-9]/.test(left.slice(start, offset));

  return (followsZeros && Math.sign(rightDigits) - Math.sign(leftDigits)) || byByte;
}

/** Git's version order, in which `suffixes` (`versionsort.suffix`) mark pre-releases. */
export function compareVersions(left: Bytes, right: Bytes, suffixes: readonly Bytes[]): number {
  const shared = Math.min(left.length, right.length);
  let offset = 0;
  while (offset < shared && left.charCodeAt(offset) === right.charCodeAt(offset)) offset++;
  if (offset === left.length && offset === right.length) return 0;

  const bySuffix =
    suffixes.length && suffixRank(left, offset, suffixes) - suffixRank(right, offset, suffixes);

  return bySuffix || compareFrom(left, right, offset);
}
