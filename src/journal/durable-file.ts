import { closeSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describeError, hasCode, RefsError } from '../model/errors.ts';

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

/** Writes a file so that, whenever the power fails, it is either whole or as it was. */
export function writeDurably(path: string, text: string): void {
  const temporary = `${path}.tmp`;

  try {
    writeFileSync(temporary, text);
    flush(temporary);
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }

  // Windows cannot open a folder, and records the rename without being asked.
  if (process.platform !== 'win32') flush(dirname(path), 'r');
}
