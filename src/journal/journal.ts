import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeError } from '../model/errors.ts';
import type { DamagedEntry, JournalEntry } from '../model/journal-entry.ts';
import type { Location } from '../model/location.ts';
import { flush, unwritable, unwritableError, writeDurably } from './durable-file.ts';
import { decodeEntry, encodeEntry, type StoredEntry } from './format.ts';
import { isJournalLocked, stateFolder } from './lock.ts';

const ENTRY_FILE = /^([1-9]\d{0,14})\.(json|pack|pending)/;

/**
 * The record of past operations: for each, `<id>.json`, `<id>.pack` with the objects that it may
 * have cut loose, and `<id>.pending` until it has ended. Writing needs `withJournalLock`.
 */
export class Journal {
  readonly folder: string;

  constructor(private readonly location: Location) {
    this.folder = join(stateFolder(location), 'journal');
  }

  /** Newest first. */
  ids(): number[] {
    return this.#files()
      .flatMap((file) => (/^[1-9]\d{0,14}\.json$/.test(file) ? [Number.parseInt(file, 10)] : []))
      .sort((left, right) => right - left);
  }

  read(id: number): JournalEntry | DamagedEntry {
    try {
      const stored = decodeEntry(readFileSync(this.#path(id, 'json'), 'utf8'));

      return { ...stored, id, isInterrupted: existsSync(this.#path(id, 'pending')) };
    } catch (error) {
      return { id, problem: describeError(error) };
    }
  }

  /** The newest entry, if it was left unfinished by a process that is gone. */
  readInterrupted(): JournalEntry | DamagedEntry | undefined {
    const [id] = this.ids();
    const isPending = id !== undefined && existsSync(this.#path(id, 'pending'));

    return isPending && !isJournalLocked(this.location) ? this.read(id) : undefined;
  }

  packOf(id: number): string {
    return this.#path(id, 'pack');
  }

  /** Puts an entry and its pack safely on disk, marked as unfinished, and gives its id. */
  async begin(entry: StoredEntry, writePack: (file: string) => Promise<void>): Promise<number> {
    const id = unwritable(this.folder, () => this.#reserveId());

    try {
      await writePack(this.packOf(id));
      flush(this.packOf(id));
      writeFileSync(this.#path(id, 'pending'), '');
      writeDurably(this.#path(id, 'json'), encodeEntry(entry));
    } catch (error) {
      this.remove(id);
      throw unwritableError(this.folder, error);
    }

    return id;
  }

  /** Replaces an entry's record, when part of what it announced did not happen. */
  amend(id: number, entry: StoredEntry): void {
    unwritable(this.folder, () => writeDurably(this.#path(id, 'json'), encodeEntry(entry)));
  }

  finish(id: number): void {
    rmSync(this.#path(id, 'pending'), { force: true });
  }

  remove(id: number): void {
    for (const ending of ['json', 'pack', 'pending'])
      rmSync(this.#path(id, ending), { force: true });
  }

  /** An id is never used twice, so a script that kept one cannot undo the wrong operation. */
  #reserveId(): number {
    const counter = join(this.folder, 'last-id');
    const ids = this.ids();
    mkdirSync(this.folder, { recursive: true });

    // What a process left when it was killed before its entry was whole.
    for (const file of this.#files()) {
      const owner = ENTRY_FILE.exec(file)?.[1];
      if (owner && !ids.includes(Number(owner))) rmSync(join(this.folder, file), { force: true });
    }

    const counted = existsSync(counter) ? /^\d{1,14}\b/.exec(readFileSync(counter, 'utf8')) : null;
    const id = Math.max(Number(counted?.[0] ?? 0), ids[0] ?? 0) + 1;
    writeFileSync(counter, `${id}\n`);

    return id;
  }

  #files(): string[] {
    return existsSync(this.folder) ? readdirSync(this.folder) : [];
  }

  #path(id: number, ending: string): string {
    return join(this.folder, `${id}.${ending}`);
  }
}
