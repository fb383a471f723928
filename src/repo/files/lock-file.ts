import * as fs from 'node:fs';
import { hasCode, RefsError } from '../../model/errors.ts';
import type { Location } from '../../model/location.ts';
import { toBuffer, toBytes, toText, type Bytes } from '../../text/bytes.ts';
import { display, printable } from '../../text/printable.ts';
import {
  listFolder,
  pathIn,
  readBytes,
  removeFile,
  statOf,
  unlessAbsent,
  type Path,
} from './file-system.ts';
import { makeFolderOf, shareLikeFolder } from './folders.ts';

/** Git waits about as long for a lock that another process holds for a moment. */
const PATIENCE_MILLISECONDS = 1000;
const RETRY_MILLISECONDS = 20;

const WITNESSES = 'refs-tui/locks';

export function lockedError(path: string): RefsError {
  return new RefsError(
    'locked',
    `${printable(path)} exists, so another git process is running or has crashed`,
    'if none is running, remove that file',
  );
}

/**
 * Git's `<file>.lock` protocol. Each lock is a hard link to a witness file of ours, which proves
 * after a crash that the lock is ours to remove: see {@link releaseAbandonedLocks}.
 */
export class LockFile {
  #isHeld = false;

  private constructor(
    private readonly target: Path,
    private readonly lock: Path,
    private readonly witness: string,
  ) {}

  /** Locks the file `name` in the git directory `home`. An `infix` makes a private staging file. */
  static async acquire(
    location: Location,
    home: string,
    name: Bytes,
    infix = '',
  ): Promise<LockFile> {
    const lockName = `${name}${infix}.lock`;
    const lock = pathIn(home, lockName);
    const witness = `${location.commonDir}/${WITNESSES}/${crypto.randomUUID()}`;
    const file = new LockFile(pathIn(home, name), lock, witness);

    makeFolderOf(location.commonDir, `${WITNESSES}/`);
    fs.writeFileSync(`${witness}.path`, toBuffer(`${toBytes(home)}/${lockName}`));
    fs.writeFileSync(witness, '');
    shareLikeFolder(toBytes(witness));

    try {
      for (let waited = 0; !file.#tryToLock(home, name); waited += RETRY_MILLISECONDS) {
        if (waited >= PATIENCE_MILLISECONDS) throw lockedError(`${home}/${display(lockName)}`);
        await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
      }
    } catch (error) {
      file.release();
      throw error;
    }

    return file;
  }

  /** Replaces a file in one step, under its lock. */
  static async replace(
    location: Location,
    home: string,
    name: Bytes,
    contents: Bytes,
  ): Promise<void> {
    const lock = await LockFile.acquire(location, home, name);

    try {
      lock.write(contents);
      lock.commit();
    } finally {
      lock.release();
    }
  }

  /** Puts the file's next contents on disk, where {@link commit} will find them. */
  write(contents: Bytes, { durable = false } = {}): void {
    const old = statOf(this.target);

    // A config file may hold secrets, and must not become more readable than it was.
    if (old?.isFile()) fs.chmodSync(this.lock, (old.mode & 0o777) | 0o200);
    fs.writeFileSync(this.lock, toBuffer(contents), { flush: durable });
  }

  commit(): void {
    fs.renameSync(this.lock, this.target);
    this.#isHeld = false;
  }

  /** Always the last step, after {@link commit} too. */
  release(): void {
    if (this.#isHeld) removeFile(this.lock);
    this.#isHeld = false;

    removeFile(this.witness);
    removeFile(`${this.witness}.path`);
  }

  #tryToLock(home: string, name: Bytes): boolean {
    try {
      makeFolderOf(home, name);

      try {
        fs.linkSync(this.witness, this.lock);
      } catch (error) {
        // Some file systems have no hard links. The lock still works, without its proof.
        if (!hasCode(error, 'EPERM', 'ENOTSUP', 'ENOSYS', 'EXDEV')) throw error;
        fs.writeFileSync(this.lock, '', { flag: 'wx' });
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
