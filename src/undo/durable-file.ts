import {
  chmodSync,
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { describeError, hasCode, RefsError } from '../model/errors.ts';

/** Set-group-id and writable by the group: the folders of `git init --shared`. */
const SHARED = 0o2020;

export function unwritableError(folder: string, error: unknown): RefsError {
  const isForbidden = hasCode(error, 'EACCES', 'EPERM', 'EROFS');
  const cause = isForbidden ? 'it is read-only' : describeError(error);

  return new RefsError(
    'journal',
    `cannot write the undo journal in ${folder}: ${cause}`,
    isForbidden ? 'changing refs needs write access' : 'nothing is changed without it',
  );
}

/** Runs a write to the journal's folder, and names the journal if it fails. */
export function unwritable<T>(folder: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    throw unwritableError(folder, error);
  }
}

export function flush(path: string, flags = 'r+'): void {
  const descriptor = openSync(path, flags);

  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function flushFolder(path: string): void {
  // Windows cannot open a folder, and records its changes without being asked.
  if (process.platform !== 'win32') flush(path, 'r');
}

/** Makes a folder if it is missing, open to all who share the repository. */
export function makeFolder(path: string): void {
  if (!mkdirSync(path, { recursive: true })) return;

  const { mode } = statSync(dirname(path));
  if ((mode & SHARED) === SHARED) chmodSync(path, mode & 0o7777);
  flushFolder(dirname(path));
}

/**
 * Replaces a file in one step, and never writes through a symbolic link. A durable one is, whenever
 * the power fails, either whole or as it was.
 */
export function replaceFile(path: string, text: string, { durable = false } = {}): void {
  const temporary = `${path}.tmp`;
  rmSync(temporary, { force: true });

  try {
    writeFileSync(temporary, text, { flag: 'wx' });
    if (durable) flush(temporary);
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }

  if (durable) flushFolder(dirname(path));
}
