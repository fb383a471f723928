import * as fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, RefsError } from '../../model/errors.ts';
import type { Location } from '../../model/location.ts';
import { toBuffer, toBytes, toText, type Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import {
  followLinks,
  listFolder,
  moveFile,
  readBytes,
  removeFile,
  setMode,
  statOf,
  unlessAbsent,
  type Path,
} from './file-system.ts';
import { makeFolderOf } from './folders.ts';
import { share } from './sharing.ts';
import { USUAL_TIMEOUT, type WriteRules } from './write-rules.ts';

const RETRY_MILLISECONDS = 20;

const WITNESSES = 'refs-tui/locks';

export function lockedError(lock: Bytes): RefsError {
  return new RefsError(
    'locked',
    `${display(lock)} exists, so another git process is running or has crashed`,
    'if none is running, remove that file',
  );
}

interface LockOptions {
  /** Milliseconds to wait for another's lock. */
  readonly timeout?: number;
  /** Git replaces a ref that is a symbolic link, but writes through a link to any other file. */
  readonly isRef?: boolean;
  /** Goes before `.lock`, to make a staging file that is no one's lock. */
  readonly infix?: string;
}

/**
 * Git's `<file>.lock` protocol. Each lock is a hard link to a witness file of ours, which proves
 * after a crash that the lock is ours to remove: see {@link releaseAbandonedLocks}.
 */
export class LockFile {
  #isHeld = false;

  private constructor(
    private readonly rules: WriteRules,
    private readonly target: Path,
    private readonly lock: Path,
    private readonly witness: string,
  ) {}

  /** Locks the file `name` in the git directory `home`. */
  static async acquire(
    rules: WriteRules,
    home: string,
    name: Bytes,
    { timeout = USUAL_TIMEOUT, isRef = false, infix = '' }: LockOptions = {},
  ): Promise<LockFile> {
    const { location, sharing } = rules;
    const path = `${toBytes(home)}/${name}`;
    const target = isRef ? path : followLinks(path);
    const lock = `${target}${infix}.lock`;
    const witness = `${location.commonDir}/${WITNESSES}/${crypto.randomUUID()}`;
    const file = new LockFile(rules, toBuffer(target), toBuffer(lock), witness);

    try {
      makeFolderOf(location.commonDir, `${WITNESSES}/`, sharing);
      // The folder may be from before the repository was shared.
      share(`${location.commonDir}/${WITNESSES}`, sharing);
      file.#create(`${witness}.path`, lock);
      file.#create(witness, '');

      for (let waited = 0; !file.#tryToLock(home, name); waited += RETRY_MILLISECONDS) {
        if (waited >= timeout) throw lockedError(lock);
        await sleep(RETRY_MILLISECONDS);
      }
    } catch (error) {
      file.release();
      throw error;
    }

    return file;
  }

  /** Locks a ref, or a worktree's `HEAD`. */
  static acquireRef(rules: WriteRules, home: string, name: Bytes): Promise<LockFile> {
    return LockFile.acquire(rules, home, name, { timeout: rules.refTimeout, isRef: true });
  }

  /** Gives the lock the permissions of the file that it is to replace. */
  keepMode(): void {
    const old = statOf(this.target);

    if (old?.isFile()) setMode(this.lock, (old.mode & 0o777) | 0o200);
  }

  /** Puts the file's next contents on disk, where {@link commit} will find them. */
  write(contents: Bytes, { durable = false } = {}): void {
    fs.writeFileSync(this.lock, toBuffer(contents), { flush: durable });
  }

  commit(): void {
    moveFile(this.lock, this.target);
    this.#isHeld = false;
  }

  /** Always the last step, after {@link commit} too. */
  release(): void {
    if (this.#isHeld) removeFile(this.lock);
    this.#isHeld = false;

    removeFile(this.witness);
    removeFile(`${this.witness}.path`);
  }

  #create(path: Path, contents: Bytes): void {
    fs.writeFileSync(path, toBuffer(contents), { flag: 'wx' });
    share(path, this.rules.sharing);
  }

  #tryToLock(home: string, name: Bytes): boolean {
    try {
      makeFolderOf(home, name, this.rules.sharing);

      try {
        fs.linkSync(this.witness, this.lock);
      } catch (error) {
        if (hasCode(error, 'EEXIST')) return false;

        // Disks without hard links each say so with another code. A plain lock works on all of
        // them, without its proof, and fails with the true cause if the trouble is something else.
        this.#create(this.lock, '');
      }

      this.#isHeld = true;

      return true;
    } catch (error) {
      // ENOENT: git removed the empty folder that we had just made.
      if (hasCode(error, 'EEXIST', 'ENOENT')) return false;
      throw error;
    }
  }
}

/** Removes the locks that a killed refs-tui left, and no others. Needs the journal's lock. */
export function releaseAbandonedLocks(location: Location): void {
  const folder = `${location.commonDir}/${WITNESSES}`;
  const names = listFolder(folder).map((entry) => toText(entry.name));
  const identity = (path: Path) =>
    unlessAbsent(() => {
      const { dev, ino } = fs.lstatSync(path, { bigint: true });

      return `${dev}:${ino}`;
    }, null);

  for (const name of names) {
    const lock = readBytes(`${folder}/${name}.path`);

    if (lock?.endsWith('.lock') && identity(toBuffer(lock)) === identity(`${folder}/${name}`)) {
      removeFile(toBuffer(lock));
    }
  }

  for (const name of names) removeFile(`${folder}/${name}`);
}
