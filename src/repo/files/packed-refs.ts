import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { compareBytes, type Bytes } from '../../model/bytes.ts';
import { RefsError } from '../../model/errors.ts';
import { pacer } from '../../model/pace.ts';
import { display } from '../../model/printable.ts';
import type { Ref } from '../../model/ref.ts';
import { unlessAbsent } from './file-system.ts';
import { spansHold, type Span } from './name-spans.ts';

const HEADER = '# pack-refs with:';
const CHUNK_SIZE = 256 * 1024;
const PROBE_SIZE = 512;

function malformed(line: Bytes): RefsError {
  return new RefsError(
    'repository',
    `unexpected line in packed-refs: ${display(line.slice(0, 200))}`,
    "run 'refs-tui verify'",
  );
}

/** Adds the refs in whole lines of `packed-refs`, its header left out, to `refs`. */
export function parsePackedRefs(text: Bytes, idLength: number, refs: Ref[] = []): Ref[] {
  const record = new RegExp(`[0-9a-f]{${idLength}} [^\\n]+\\n|\\^[0-9a-f]{${idLength}}\\n`, 'iy');

  for (let start = 0; start < text.length; start = record.lastIndex) {
    if (!record.test(text)) throw malformed(text.slice(start).split('\n', 1)[0]!);
    if (text[start] === '^') continue;

    refs.push({
      name: text.slice(start + idLength + 1, record.lastIndex - 1),
      oid: text.slice(start, start + idLength).toLowerCase(),
      packed: true,
    });
  }

  return refs;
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

    const firstLine = this.lineAt(0);
    const hasHeader = firstLine.startsWith(HEADER);
    this.bodyStart = hasHeader ? firstLine.length : 0;
    this.isSorted = hasHeader && /\ssorted\s/.test(firstLine);
  }

  read(start: number, end: number): Bytes {
    const buffer = Buffer.allocUnsafe(Math.max(0, Math.min(end, this.size) - start));

    return buffer.toString('latin1', 0, readSync(this.descriptor, buffer, 0, buffer.length, start));
  }

  /** From `start` up to and including the next newline. */
  lineAt(start: number): Bytes {
    for (let length = PROBE_SIZE; ; length *= 4) {
      const text = this.read(start, start + length);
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

  async parse(start: number, end: number, refs: Ref[]): Promise<void> {
    const pace = pacer();

    for (let offset = start; offset < end; await pace()) {
      const stop = offset + CHUNK_SIZE < end ? this.recordFrom(offset + CHUNK_SIZE).start : end;
      parsePackedRefs(this.read(offset, stop), this.idLength, refs);
      offset = stop;
    }
  }
}

/** Reads the refs in the spans, sorted. In a sorted file the rest is skipped by binary search. */
export async function readPackedRefs(
  path: string,
  idLength: number,
  spans: readonly Span[],
): Promise<Ref[]> {
  const descriptor = unlessAbsent(() => openSync(path, 'r'), null);
  if (descriptor === null) return [];

  try {
    const file = new PackedFile(descriptor, idLength);
    const refs: Ref[] = [];

    // A search costs about as much as reading this many bytes, so many spans are read in one go.
    if (!file.isSorted || spans.length * 16_384 > file.size) {
      await file.parse(file.bodyStart, file.size, refs);

      return refs
        .filter((ref) => spansHold(spans, ref.name))
        .sort((left, right) => compareBytes(left.name, right.name));
    }

    let offset = file.bodyStart;
    for (const span of spans) {
      const start = file.seek(span.start, offset);
      offset = file.seek(span.end, start);
      await file.parse(start, offset, refs);
    }

    return refs;
  } finally {
    closeSync(descriptor);
  }
}
