import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { RefsError } from '../../model/errors.ts';
import { pacer } from '../../model/pace.ts';
import type { Ref } from '../../model/ref.ts';
import type { Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import { sortByName } from '../ref-store.ts';
import { unlessAbsent } from './file-system.ts';
import { spansHold, type NameSpan } from './name-spans.ts';

const CHUNK_SIZE = 256 * 1024;
const PROBE_SIZE = 512;

/** A search costs about as much as reading this many bytes. */
const SEARCH_COST = 16_384;

/** What the first line of the file says; its `length` is 0 where there is no header. */
export function parseHeader(text: Bytes): { length: number; isSorted: boolean } {
  const header = /^# pack-refs with:[^\n]*\n/.exec(text)?.[0] ?? '';

  return { length: header.length, isSorted: /\ssorted\s/.test(header) };
}

function malformed(line: Bytes): RefsError {
  return new RefsError(
    'repository',
    `unexpected line in packed-refs: ${display(line.slice(0, 200))}`,
    "run 'refs-tui verify'",
  );
}

const LOWER_CASE = 1;
const UPPER_CASE = 2;
const NO_DIGIT = 4;

/** What each byte is as a hexadecimal digit. A table is faster here than a regular expression. */
const DIGIT_KINDS = Uint8Array.from({ length: 256 }, (_, code) => {
  const character = String.fromCharCode(code);
  if ('0123456789abcdef'.includes(character)) return LOWER_CASE;

  return 'ABCDEF'.includes(character) ? UPPER_CASE : NO_DIGIT;
});

function digitKindsIn(bytes: Buffer, start: number, end: number): number {
  let kinds = 0;
  for (let index = start; index < end; index++) kinds |= DIGIT_KINDS[bytes[index]!]!;

  return kinds;
}

/** Adds the refs in whole lines of `packed-refs`, its header left out, to `refs`. */
function parsePackedRefs(bytes: Buffer, idLength: number, refs: Ref[]): void {
  const text = bytes.toString('latin1');

  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    const isPeeled = text[start] === '^';
    const idStart = isPeeled ? start + 1 : start;
    const idEnd = idStart + idLength;
    end = text.indexOf('\n', start);

    const hasShape = isPeeled ? end === idEnd : end > idEnd + 1 && text[idEnd] === ' ';
    const kinds = hasShape ? digitKindsIn(bytes, idStart, idEnd) : NO_DIGIT;
    if (kinds & NO_DIGIT) throw malformed(text.slice(start).split('\n', 1)[0]!);
    if (isPeeled) continue;

    const oid = text.slice(idStart, idEnd);
    refs.push({
      name: text.slice(idEnd + 1, end),
      oid: kinds & UPPER_CASE ? oid.toLowerCase() : oid,
      packed: true,
    });
  }
}

function ascends(refs: readonly Ref[]): boolean {
  return refs.every(({ name }, index) => index === 0 || refs[index - 1]!.name < name);
}

/** An open `packed-refs` file. Git replaces the file whole, so one handle sees one version. */
class PackedFile {
  readonly size: number;
  readonly bodyStart: number;
  readonly isSorted: boolean;

  constructor(
    private readonly descriptor: number,
    private readonly idLength: number,
  ) {
    this.size = fstatSync(descriptor).size;

    const header = parseHeader(this.lineAt(0));
    this.bodyStart = header.length;
    this.isSorted = header.isSorted;
  }

  read(start: number, end: number): Buffer {
    const buffer = Buffer.allocUnsafe(Math.max(0, Math.min(end, this.size) - start));

    return buffer.subarray(0, readSync(this.descriptor, buffer, 0, buffer.length, start));
  }

  /** From `start` up to and including the next newline. */
  lineAt(start: number): Bytes {
    for (let length = PROBE_SIZE; ; length *= 4) {
      const text = this.read(start, start + length).toString('latin1');
      const newline = text.indexOf('\n');

      if (newline >= 0) return text.slice(0, newline + 1);
      if (text.length < length) return text;
    }
  }

  /** The first record that starts at `offset` or later. */
  recordFrom(offset: number): { start: number; line: Bytes } {
    const start = offset > this.bodyStart ? offset - 1 + this.lineAt(offset - 1).length : offset;
    const line = this.lineAt(start);

    return line.startsWith('^')
      ? { start: start + line.length, line: this.lineAt(start + line.length) }
      : { start, line };
  }

  /** The offset of the first record whose name is not before `name`. */
  seek(name: string, from: number): number {
    let low = from;
    let high = this.size;

    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      const { start, line } = this.recordFrom(middle);

      if (line !== '' && line.slice(this.idLength + 1, -1) < name) low = start + 1;
      else high = middle;
    }

    return this.recordFrom(low).start;
  }

  async parse(start: number, end: number, refs: Ref[] = []): Promise<Ref[]> {
    const pace = pacer();

    for (let offset = start; offset < end; await pace()) {
      const stop = offset + CHUNK_SIZE < end ? this.recordFrom(offset + CHUNK_SIZE).start : end;
      parsePackedRefs(this.read(offset, stop), this.idLength, refs);
      offset = stop;
    }

    return refs;
  }

  /** Null where what it finds shows that the file is not as sorted as it says. */
  async search(spans: readonly NameSpan[]): Promise<Ref[] | null> {
    const refs: Ref[] = [];
    let offset = this.bodyStart;

    for (const span of spans) {
      const start = this.seek(span.start, offset);
      offset = this.seek(span.end, start);

      const first = refs.length;
      await this.parse(start, offset, refs);

      // If the names ascend, those between these two lie in the span as well.
      const ends = refs.length > first ? [refs[first]!, refs.at(-1)!] : [];
      if (!ends.every(({ name }) => spansHold([span], name))) return null;
    }

    return ascends(refs) ? refs : null;
  }

  /** Of several lines for one name, the first counts. */
  async scan(spans: readonly NameSpan[]): Promise<Ref[]> {
    const all = await this.parse(this.bodyStart, this.size);
    const refs = sortByName(all.filter((ref) => spansHold(spans, ref.name)));

    return refs.filter((ref, index) => ref.name !== refs[index - 1]?.name);
  }
}

/** Reads the refs in the spans, sorted. In a sorted file the rest is skipped by binary search. */
export async function readPackedRefs(
  path: string,
  idLength: number,
  spans: readonly NameSpan[],
): Promise<Ref[]> {
  const descriptor = unlessAbsent(() => openSync(path, 'r'), null);
  if (descriptor === null) return [];

  try {
    const file = new PackedFile(descriptor, idLength);
    const isWorthSearching = file.isSorted && spans.length * SEARCH_COST <= file.size;
    const found = isWorthSearching ? await file.search(spans) : null;

    return found ?? (await file.scan(spans));
  } finally {
    closeSync(descriptor);
  }
}
