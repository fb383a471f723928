import type { Bytes } from './bytes.ts';

const NEWLINE = 10;
const FNV_OFFSET = 0x811c9dc5 | 0;
const FNV_PRIME = 0x01000193;

/** The sum of the hashes of a file's lines. */
export function lineSum(contents: Bytes): number {
  let sum = 0;
  let hash = FNV_OFFSET;

  for (let index = 0; index < contents.length; index++) {
    const byte = contents.charCodeAt(index);
    hash = Math.imul(hash ^ byte, FNV_PRIME);

    if (byte === NEWLINE) {
      sum = (sum + (hash ^ (hash >>> 15))) | 0;
      hash = FNV_OFFSET;
    }
  }

  return (sum + hash - FNV_OFFSET) | 0;
}
