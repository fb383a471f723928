// `core.sharedRepository`, which opens a repository's files to a group or closes them to others.
import { statSync } from 'node:fs';
import type { Config } from '../../model/config.ts';
import { RefsError } from '../../model/errors.ts';
import { display } from '../../text/printable.ts';
import { setMode, type Path } from './file-system.ts';

/** Permissions to add to what the umask leaves, or with `isExact` to put in its place. */
export interface Sharing {
  readonly bits: number;
  readonly isExact: boolean;
}

const KEY = 'core.sharedrepository';
const GROUP: Sharing = { bits: 0o660, isExact: false };
const EVERYBODY: Sharing = { bits: 0o664, isExact: false };
const SET_GROUP_ID = 0o2000;

/** Null where the umask alone decides. */
export function sharingOf(config: Config): Sharing | null {
  const value = config.get(KEY) ?? '';
  const bits = /^[0-7]+$/.test(value) ? Number.parseInt(value, 8) : null;

  if (value === 'umask' || bits === 0) return null;
  if (value === 'group' || bits === 1) return GROUP;
  if (['all', 'world', 'everybody'].includes(value) || bits === 2) return EVERYBODY;
  if (bits !== null && (bits & 0o600) === 0o600) return { bits: bits & 0o666, isExact: true };

  const isShared = config.getBoolean(KEY);
  if (bits === null && (isShared !== undefined || value === '')) return isShared ? GROUP : null;

  throw new RefsError(
    'repository',
    `core.sharedRepository cannot be '${display(value)}'`,
    'set it to group, all, umask, or a mode that lets the owner read and write, such as 0660',
  );
}

/** Sets the permissions of something new, as git does. */
export function share(path: Path, sharing: Sharing | null): void {
  if (sharing === null) return;

  const stats = statSync(path);
  const isReadOnly = (stats.mode & 0o200) === 0;
  const kept = stats.mode & (sharing.isExact ? 0o7000 : 0o7777);
  let mode = kept | (isReadOnly ? sharing.bits & 0o444 : sharing.bits);

  if (stats.isDirectory()) {
    // Whoever may read a folder may enter it, and what is made in it belongs to its group.
    mode |= (mode & 0o444) >> 2;
    if (mode & 0o060) mode |= SET_GROUP_ID;
  }

  setMode(path, mode);
}
