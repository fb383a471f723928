// Paths of worktrees, as bytes with `/` between their parts.
import { accessSync, constants, lstatSync, realpathSync, type Stats } from 'node:fs';
import { isAbsolute, sep } from 'node:path';
import type { Location } from '../model/location.ts';
import { isWithin, lastPartOf, parentOf } from '../model/worktree-change.ts';
import { readBytes, unlessAbsent } from '../repo/files/file-system.ts';
import { worktreeFile } from '../repo/files/worktree-files.ts';
import { toBuffer, toBytes, type Bytes } from '../text/bytes.ts';

/** The folders of a git directory in which git or refs-tui gives every file a meaning. */
const RESERVED =
  /^(?:branches|hooks|info|lfs|logs|modules|objects|refs|refs-tui|reftable|remotes|rr-cache|worktrees)$/i;

export function below(folder: Bytes, path: Bytes): Bytes {
  return folder && path ? `${folder}/${path}` : folder + path;
}

/** What is at a path, with no link followed. */
export function lookAt(path: Bytes): Stats | undefined {
  return unlessAbsent(() => lstatSync(toBuffer(path), { throwIfNoEntry: false }), undefined);
}

/** The path with the links followed in as much of it as exists. */
export function resolved(path: Bytes): Bytes {
  const real = unlessAbsent(() => realpathSync.native(toBuffer(path), 'latin1'), null);
  if (real !== null) return real.replaceAll(sep, '/');

  return path.includes('/') ? `${resolved(parentOf(path))}/${lastPartOf(path)}` : path;
}

/** The same, but a folder that is closed to us stays as it is spelled. */
export function resolvedIfOpen(path: Bytes): Bytes {
  try {
    return resolved(path);
  } catch {
    return path;
  }
}

function commonDirIn({ commonDir }: Location): Bytes {
  return resolved(toBytes(commonDir));
}

export function recordOf(location: Location, id: Bytes): Bytes {
  return `${commonDirIn(location)}/${parentOf(worktreeFile(id, 'HEAD'))}`;
}

/** The git directory that the `.git` file in a folder names. */
export function gitDirNamedIn(folder: Bytes): Bytes | null {
  if (!lookAt(`${folder}/.git`)?.isFile()) return null;

  const named = /^gitdir: (.+?)[\r\n]*$/s.exec(readBytes(toBuffer(`${folder}/.git`)) ?? '')?.[1];
  if (named === undefined) return null;

  return resolved(isAbsolute(named) ? named : `${folder}/${named}`);
}

/** A bare repository may hold its worktrees, but not in the place of its hooks or refs. */
export function isReserved(path: Bytes, location: Location): boolean {
  const common = commonDirIn(location);
  if (isWithin(common, path)) return true;

  return isWithin(path, common) && RESERVED.test(path.slice(common.length + 1).split('/')[0]!);
}

export function isOurs({ uid }: Stats): boolean {
  return uid === (process.geteuid?.() ?? uid);
}

export function isWritable(folder: Bytes): boolean {
  try {
    accessSync(toBuffer(folder || '/'), constants.W_OK | constants.X_OK);

    return true;
  } catch {
    return false;
  }
}
