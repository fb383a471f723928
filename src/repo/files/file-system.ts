import {
  lstatSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
  unlinkSync,
  type Dirent,
  type Stats,
} from 'node:fs';
import { hasCode } from '../../model/errors.ts';
import { isAscii, toBuffer, toBytes, type Bytes } from '../../text/bytes.ts';

export type Path = string | Buffer;

/** The ways in which a path can fail to be a file, all of which mean "no such ref". */
const ABSENT = ['ENOENT', 'ENOTDIR', 'EISDIR', 'ENAMETOOLONG', 'ELOOP'];

/** Joins a folder and a name in bytes, which need not be UTF-8. */
export function pathIn(folder: string, name: Bytes): Path {
  return isAscii(name) ? `${folder}/${name}` : toBuffer(`${toBytes(folder)}/${name}`);
}

/** Runs `action`, and gives `fallback` where its file is not there. */
export function unlessAbsent<T, F>(action: () => T, fallback: F): T | F {
  try {
    return action();
  } catch (error) {
    if (hasCode(error, ...ABSENT)) return fallback;
    throw error;
  }
}

export function statOf(path: Path): Stats | undefined {
  return unlessAbsent(() => statSync(path, { throwIfNoEntry: false }), undefined);
}

export function exists(path: Path): boolean {
  return statOf(path) !== undefined;
}

/** The path with its symbolic links followed, or as it is where nothing is there. */
export function realPathOf(path: string): string {
  return unlessAbsent(() => realpathSync(path), path);
}

export function readBytes(path: Path): Bytes | null {
  return unlessAbsent(() => readFileSync(path, 'latin1'), null);
}

export function removeFile(path: Path): void {
  // Asking first is cheaper than an exception, and macOS would not say that it is a folder.
  unlessAbsent(() => {
    if (lstatSync(path, { throwIfNoEntry: false })?.isDirectory() === false) unlinkSync(path);
  }, null);
}

/** The entries of a folder, with their names in bytes. */
export function listFolder(path: Path): Dirent[] {
  return unlessAbsent(() => readdirSync(path, { encoding: 'latin1', withFileTypes: true }), []);
}

/** A value that changes whenever the file or folder is written or replaced. */
export function stampOf(path: Path): string {
  const stats = statOf(path);

  return stats ? `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}` : '';
}
