import { inflateSync, type Zlib } from 'node:zlib';
import type { Ref } from '../../model/ref.ts';
import type { ReflogLine } from '../../model/reflog.ts';
import type { Bytes } from '../../text/bytes.ts';
import { Cursor } from '../cursor.ts';
import { spansHold, spansOverlap, type NameSpan } from '../files/name-spans.ts';

/** A key and its value, or null where the record deletes what an older table says. */
export type TableRecord<Value> = readonly [key: Bytes, value: Value | null];

const REF_BLOCK = 'r'.charCodeAt(0);
const LOG_BLOCK = 'g'.charCodeAt(0);
const BLOCK_HEADER_SIZE = 4;

/** The footer repeats the header, and adds five positions and a checksum. */
const FOOTER_EXTRA_SIZE = 44;
const LOG_POSITION_FROM_END = 20;

const DELETION = 0;
const PEELED_REF = 2;
const SYMBOLIC_REF = 3;

/** Each key is stored as what it adds to a prefix of the key before it. */
function readKey(cursor: Cursor, previous: Bytes): { key: Bytes; type: number } {
  const shared = cursor.varint();
  const lengthAndType = cursor.varint();

  return {
    key: previous.slice(0, shared) + cursor.bytes(Math.floor(lengthAndType / 8)),
    type: lengthAndType % 8,
  };
}

/** Leaves out the restart offsets, with which a block ends. */
function recordsOf(block: Buffer): Buffer {
  return block.subarray(0, -2 - 3 * block.readUInt16BE(block.length - 2));
}

function formatZone(zone: number): string {
  return (zone < 0 ? '-' : '+') + String(Math.abs(zone)).padStart(4, '0');
}

/** One file in the format of git's technical/reftable.adoc. Damage throws a `RangeError`. */
export class Table {
  readonly #headerSize: number;

  constructor(
    private readonly file: Buffer,
    private readonly idLength: number,
  ) {
    this.#headerSize = file[4] === 1 ? 24 : 28;

    const header = file.subarray(0, this.#headerSize);
    const footer = file.subarray(-this.#headerSize - FOOTER_EXTRA_SIZE, -FOOTER_EXTRA_SIZE);

    if (!/^REFT[\x01\x02]/.test(header.toString('latin1')) || !header.equals(footer)) {
      throw new RangeError('it is not a whole table of version 1 or 2');
    }
  }

  /** The refs in the spans, unresolved, a block at a time. Other blocks are not decoded. */
  *refs(spans: readonly NameSpan[]): Generator<TableRecord<Ref>[]> {
    const blocks = [...this.#refBlocks()];
    const firstNames = blocks.map((block) => readKey(new Cursor(block), '').key);

    for (const [index, block] of blocks.entries()) {
      const names = { start: firstNames[index]!, end: firstNames[index + 1] ?? '\u0100' };
      if (!spansOverlap(spans, names)) continue;

      yield this.#decode(block, this.#readRef).filter(([name]) => spansHold(spans, name));
    }
  }

  /** Reflog lines, a block at a time. A key is a name, a NUL, and a number that falls with time. */
  *logs(): Generator<TableRecord<ReflogLine>[]> {
    const { file } = this;
    const position = Number(file.readBigUInt64BE(file.length - LOG_POSITION_FROM_END));

    for (let start = position || this.#headerSize; file[start] === LOG_BLOCK;) {
      const { buffer, engine } = inflateSync(file.subarray(start + BLOCK_HEADER_SIZE), {
        info: true,
      }) as unknown as { buffer: Buffer; engine: Zlib };

      yield this.#decode(recordsOf(buffer), this.#readLogLine);
      start += BLOCK_HEADER_SIZE + engine.bytesWritten;
    }
  }

  *#refBlocks(): Generator<Buffer> {
    const { file } = this;

    for (let start = this.#headerSize; file[start] === REF_BLOCK;) {
      // The length of the first block counts the file's header too.
      const end = (start === this.#headerSize ? 0 : start) + file.readUIntBE(start + 1, 3);
      yield recordsOf(file.subarray(start + BLOCK_HEADER_SIZE, end));

      start = end;
      while (file[start] === 0) start++;
    }
  }

  #decode<Value>(
    records: Buffer,
    readValue: (cursor: Cursor, type: number, key: Bytes) => Value | null,
  ): TableRecord<Value>[] {
    const decoded: TableRecord<Value>[] = [];

    for (const cursor = new Cursor(records); !cursor.isAtEnd;) {
      const { key, type } = readKey(cursor, decoded.at(-1)?.[0] ?? '');
      decoded.push([key, readValue(cursor, type, key)]);
    }

    return decoded;
  }

  readonly #readRef = (cursor: Cursor, type: number, name: Bytes): Ref | null => {
    // The number of the update, which the order of the tables already tells.
    cursor.varint();

    if (type === DELETION) return null;
    if (type === SYMBOLIC_REF) return { name, oid: null, target: cursor.bytes(cursor.varint()) };

    const oid = cursor.objectId(this.idLength);
    if (type === PEELED_REF) cursor.objectId(this.idLength);

    return { name, oid };
  };

  readonly #readLogLine = (cursor: Cursor, type: number): ReflogLine | null => {
    if (type === DELETION) return null;

    return {
      from: cursor.objectId(this.idLength),
      to: cursor.objectId(this.idLength),
      name: cursor.bytes(cursor.varint()),
      email: cursor.bytes(cursor.varint()),
      date: `${cursor.varint()} ${formatZone(cursor.take(2).readInt16BE())}`,
      message: cursor.bytes(cursor.varint()).replace(/\n$/, ''),
    };
  };
}
