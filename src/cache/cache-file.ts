// A cache file is a log of lines `KEY CHECKSUM VALUE`, of which the last for a key counts. Instances
// append without a lock: a line that is torn or damaged fails its checksum, and is as if absent.
import {
  appendFileSync,
  mkdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { asLines, type Bytes } from '../text/bytes.ts';
import { lineSum } from '../text/line-sum.ts';
import { trimCacheFolder } from './cache-folder.ts';

const LARGEST_FILE = 24 * 2 ** 20;
/** The share of the limit that a full file keeps, so that it is not rewritten at every save. */
const KEPT_SHARE = 2 / 3;
/** Outdated lines may take this much more room than the others, before the file is rewritten. */
const SLACK = 2 ** 18;

/** The paths of files and branches' commits are nobody else's business. */
const FOLDER_OPTIONS = { recursive: true, mode: 0o700 };
const FILE_OPTIONS = { encoding: 'latin1', mode: 0o600 } as const;

/** Whole lines by their keys, the oldest first. */
type Lines = Map<string, Bytes>;

function lineOf(key: string, value: Bytes): Bytes {
  return `${key} ${lineSum(key) ^ lineSum(value)} ${value}`;
}

function addLine(lines: Lines, line: Bytes): void {
  const key = line.slice(0, line.indexOf(' '));

  lines.delete(key);
  if (key !== '') lines.set(key, line);
}

function sizeOf(lines: Lines): number {
  let size = 0;
  for (const line of lines.values()) size += line.length + 1;

  return size;
}

/** Text by key, kept between runs. It never fails: what cannot be read or saved is worked out again. */
export class CacheFile {
  readonly #lines: Lines;
  readonly #unsaved: Bytes[] = [];

  constructor(
    private readonly path: string,
    private readonly limit = LARGEST_FILE,
  ) {
    this.#lines = this.#read();
  }

  get(key: string): Bytes | undefined {
    const line = this.#lines.get(key);
    const value = line?.slice(line.indexOf(' ', key.length + 1) + 1);

    return value !== undefined && line === lineOf(key, value) ? value : undefined;
  }

  /** `key` has no space, and `value` no newline. */
  set(key: string, value: Bytes): void {
    const line = lineOf(key, value);
    if (line === this.#lines.get(key)) return;

    addLine(this.#lines, line);
    this.#unsaved.push(line);
  }

  save(): void {
    const lines = this.#unsaved.splice(0);
    if (lines.length === 0) return;

    try {
      mkdirSync(dirname(this.path), FOLDER_OPTIONS);
      // The first newline ends a line that a killed instance left torn.
      appendFileSync(this.path, `\n${asLines(lines)}`, FILE_OPTIONS);

      const allowed = Math.min(this.limit, 2 * sizeOf(this.#lines) + SLACK);
      if (statSync(this.path).size > allowed) this.#compact();
      trimCacheFolder(dirname(this.path));
    } catch {
      // The folder is read-only, full or gone.
    }
  }

  #read(): Lines {
    const lines: Lines = new Map();

    try {
      // No instance leaves a file much above the limit, so such a file is not worth its memory.
      const isUsable = statSync(this.path).size <= 2 * this.limit;
      const text = isUsable ? readFileSync(this.path, 'latin1') : '';
      for (const line of text.split('\n')) addLine(lines, line);
    } catch {
      // It does not exist yet, or is not ours to read.
    }

    return lines;
  }

  /** Keeps the newest lines, also those of other instances. One appended meanwhile is lost. */
  #compact(): void {
    const lines = this.#read();
    const draft = `${this.path}.${process.pid}`;
    let size = sizeOf(lines);

    for (const [key, line] of lines) {
      if (size <= this.limit * KEPT_SHARE) break;

      lines.delete(key);
      size -= line.length + 1;
    }

    writeFileSync(draft, asLines(lines.values()), FILE_OPTIONS);
    renameSync(draft, this.path);
  }
}
