// The entries of a pack, as gitformat-pack(5) describes them. Damage throws a `RangeError`.
import type { ObjectType } from '../../model/git-object.ts';
import type { ObjectId } from '../../model/ref.ts';
import { Cursor } from '../cursor.ts';

/** By their numbers in a pack, which start at 1. */
const TYPES: readonly ObjectType[] = ['commit', 'tree', 'blob', 'tag'];
const OFFSET_DELTA = 6;
const REF_DELTA = 7;
const MORE = 0x80;

/** Ten bytes for the size, and an id. */
export const LONGEST_HEADER = 42;

/** An entry holds a whole object, or a delta against one that lies earlier or has some id. */
export type Content = { type: ObjectType } | { distance: number } | { base: ObjectId };

function typeNumberOf(firstByte: number): number {
  return (firstByte >> 4) & 7;
}

/** Whether the entry that starts with this byte is a commit, and no delta. */
export function isWholeCommit(firstByte: number): boolean {
  return TYPES[typeNumberOf(firstByte) - 1] === 'commit';
}

function readContent(cursor: Cursor, number: number, hexLength: number): Content {
  if (number === OFFSET_DELTA) return { distance: cursor.varint() };
  if (number === REF_DELTA) return { base: cursor.objectId(hexLength) };

  const type = TYPES[number - 1];
  if (!type) throw new RangeError(`an object has the unknown type ${number}`);

  return { type };
}

/** `size` is that of the data once inflated; `length` is that of the header. */
export function parseEntryHeader(bytes: Buffer, hexLength = 40) {
  const cursor = new Cursor(bytes);
  const first = cursor.byte();
  const size = (first & 0x0f) + (first & MORE ? cursor.size() * 16 : 0);
  const content = readContent(cursor, typeNumberOf(first), hexLength);

  return { content, size, length: cursor.position };
}

export function formatEntryHeader(type: ObjectType, size: number): Buffer {
  const bytes = [((TYPES.indexOf(type) + 1) << 4) | (size % 16)];

  for (let rest = Math.floor(size / 16); rest > 0; rest = Math.floor(rest / 128)) {
    bytes[bytes.length - 1]! |= MORE;
    bytes.push(rest % 128);
  }

  return Buffer.from(bytes);
}

/** A number of which only the bytes that `mask` names are stored, the lowest first. */
function readSparse(cursor: Cursor, mask: number): number {
  let value = 0;
  for (let byte = 0; byte < 4; byte++) if (mask & (1 << byte)) value += cursor.byte() * 256 ** byte;

  return value;
}

export function applyDelta(base: Buffer, delta: Buffer): Buffer {
  const cursor = new Cursor(delta);
  const [baseSize, size] = [cursor.size(), cursor.size()];
  const pieces: Buffer[] = [];

  while (!cursor.isAtEnd) {
    const instruction = cursor.byte();

    if (instruction & MORE) {
      const start = readSparse(cursor, instruction & 0x0f);
      const length = readSparse(cursor, (instruction >> 4) & 7) || 0x10000;
      pieces.push(base.subarray(start, start + length));
    } else {
      pieces.push(cursor.take(instruction));
    }
  }

  const result = Buffer.concat(pieces);
  if (baseSize !== base.length || size !== result.length) {
    throw new RangeError('a delta does not fit its base');
  }

  return result;
}
