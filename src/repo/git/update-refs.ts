import { RefsError } from '../../model/errors.ts';
import { idLength, type Location } from '../../model/location.ts';
import { classifyName } from '../../model/ref-name.ts';
import { oidOf } from '../../model/ref-value.ts';
import { display } from '../../text/printable.ts';
import { plural } from '../../text/words.ts';
import { exists, pathIn } from '../files/file-system.ts';
import { FilesRefStore } from '../files/files-ref-store.ts';
import { lockedError } from '../files/lock-file.ts';
import { homeOf } from '../files/loose-refs.ts';
import { updateRefFiles } from '../files/transaction.ts';
import { assertRoomFor, assertUnmoved, type RefStore } from '../ref-store.ts';
import type { RefUpdate } from '../repository.ts';
import { quoteGit, type Git } from './git.ts';

interface Target {
  readonly git: Git;
  readonly location: Location;
  readonly store: RefStore;
}

/** Whether every supported `git update-ref --stdin` can make this update and check its old value. */
function isPlain({ name, expected, next }: RefUpdate): boolean {
  return (
    classifyName(name) === 'valid' && [expected, next].every((value) => !value || 'oid' in value)
  );
}

function instruction({ name, expected, next }: RefUpdate, none: string): string {
  if (next && 'target' in next) {
    if (!expected) return `symref-create ${name}\0${next.target}\0`;

    const old = 'target' in expected ? `ref\0${expected.target}` : `oid\0${oidOf(expected)}`;

    return `symref-update ${name}\0${next.target}\0${old}\0`;
  }

  if (expected && 'target' in expected) {
    return next
      ? `update ${name}\0${oidOf(next)}\0\0`
      : `symref-delete ${name}\0${expected.target}\0`;
  }

  return `update ${name}\0${oidOf(next) ?? none}\0${oidOf(expected) ?? none}\0`;
}

function findLock(location: Location, updates: readonly RefUpdate[]): RefsError | undefined {
  const candidates = [
    ...updates.map(({ name }) => [homeOf(location, name), `${name}.lock`] as const),
    [location.commonDir, 'packed-refs.lock'],
    [location.commonDir, 'reftable/tables.list.lock'],
  ] as const;
  const [path, ...others] = candidates
    .filter(([home, name]) => exists(pathIn(home, name)))
    .map(([home, name]) => `${home}/${display(name)}`);
  if (path === undefined) return undefined;

  const error = lockedError(path);
  if (others.length === 0) return error;

  // A git that was killed leaves a lock for each ref, and naming one at a time would never end.
  const rest = plural(others.length, 'other lock');

  return new RefsError(
    'locked',
    error.message,
    `${error.hint} and ${rest} ('refs-tui verify' lists them)`,
  );
}

async function runTransaction(
  { git, location, store }: Target,
  updates: readonly RefUpdate[],
  message: string,
): Promise<void> {
  if (updates.length === 0) return;

  // Git compares only ids: it would take a symbolic ref for its target, and a dangling one for none.
  await assertRoomFor(store, updates);
  await assertUnmoved(store, updates);

  // Without the closing `commit`, git gives up: input that is cut short changes nothing.
  const none = '0'.repeat(idLength(location));
  const { code, stderr } = await git.run(
    ['update-ref', '-m', message, '--no-deref', '--stdin', '-z'],
    {
      input: `start\0${updates.map((update) => instruction(update, none)).join('')}commit\0`,
      mode: 'write',
      expect: 'any',
    },
  );
  if (code === 0) return;

  await assertUnmoved(store, updates);
  throw (
    findLock(location, updates) ??
    new RefsError('git', `git refused the change: ${quoteGit(stderr)}`)
  );
}

/** Symbolic, misnamed and unreadable refs in the `files` format are written as files. */
export async function updateRefs(
  target: Target,
  updates: readonly RefUpdate[],
  message: string,
): Promise<void> {
  const { git, store } = target;

  if (store instanceof FilesRefStore) {
    const asFiles = updates.filter((update) => !isPlain(update));

    return updateRefFiles(store, asFiles, () =>
      runTransaction(target, updates.filter(isPlain), message),
    );
  }

  // The first git with reftable has no instructions for symbolic refs, `HEAD` among them.
  if (!(await git.isAtLeast(2, 46))) {
    throw new RefsError('unsupported', 'changing refs in a reftable needs git 2.46 or later');
  }

  return runTransaction(target, updates, message);
}
