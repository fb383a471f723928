import { unlinkSync } from 'node:fs';
import { RefsError } from '../../model/errors.ts';
import { idLength } from '../../model/location.ts';
import { display } from '../../model/printable.ts';
import { foldersOf, type RefName } from '../../model/ref.ts';
import { assertWritable } from '../../model/ref-name.ts';
import { sameValue, serializeValue, valueOf } from '../../model/ref-value.ts';
import type { RefUpdate } from '../repository.ts';
import { pathIn, readBytes, unlessAbsent } from './file-system.ts';
import type { FilesRefStore } from './files-ref-store.ts';
import { removeEmptyParents, removeEmptyTree } from './folders.ts';
import { LockFile } from './lock-file.ts';
import { homeOf } from './loose-refs.ts';

/** The first update whose ref does not hold the expected value, as an error. */
export async function findMoved(
  store: Pick<FilesRefStore, 'readNamedRefs'>,
  updates: readonly RefUpdate[],
): Promise<RefsError | undefined> {
  const refs = await store.readNamedRefs(updates.map((update) => update.name));
  const moved = updates.find(({ name, expected }) => {
    const ref = refs.get(name);

    return !sameValue(ref ? valueOf(ref) : null, expected);
  });

  return moved && new RefsError('changed', `${display(moved.name)} has changed`);
}

/** A ref cannot be both a file and a folder, though `packed-refs` alone would not notice. */
async function assertRoomFor(store: FilesRefStore, names: readonly RefName[]): Promise<void> {
  if (names.length === 0) return;

  const [above] = (await store.readNamedRefs([...new Set(names.flatMap(foldersOf))])).values();
  const [below] = await store.readRefs({ prefixes: names.map((name) => `${name}/`) });
  const obstacle = above ?? below;

  if (obstacle) throw new RefsError('changed', `${display(obstacle.name)} is in the way`);
}

/** Takes `packed-refs.lock`, and stages the file without these refs if it holds any of them. */
async function stagePackedRefs(store: FilesRefStore, names: RefName[], locks: LockFile[]) {
  const { location } = store;
  locks.push(await LockFile.acquire(location, location.commonDir, 'packed-refs'));
  if ((await store.readPackedByName(names)).length === 0) return null;

  const doomed = new Set(names);
  const record = new RegExp(`^[0-9a-fA-F]{${idLength(location)}} ([^\\n]*)\\n(?:\\^.*\\n)?`, 'gm');
  const contents = readBytes(`${location.commonDir}/packed-refs`) ?? '';

  // A second file carries the new contents, because the lock must outlast the loose files:
  // otherwise `git pack-refs` could pack one of them again.
  const staged = await LockFile.acquire(location, location.commonDir, 'packed-refs', '.refs-tui');
  locks.push(staged);
  staged.write(
    contents.replace(record, (lines, name: RefName) => (doomed.has(name) ? '' : lines)),
    { durable: true },
  );

  return staged;
}

/** Updates refs in the `files` format under git's own locks. Writes no reflog lines. */
export async function updateRefFiles(
  store: FilesRefStore,
  updates: readonly RefUpdate[],
): Promise<void> {
  const { location } = store;
  const deleted = updates.filter((update) => !update.next).map((update) => update.name);
  const created = updates.filter((update) => !update.expected).map((update) => update.name);
  const locks: LockFile[] = [];

  for (const { name } of updates) assertWritable(name);
  await assertRoomFor(store, created);

  try {
    for (const { name, next } of updates) {
      const lock = await LockFile.acquire(location, homeOf(location, name), name);
      locks.push(lock);
      if (next) lock.write(serializeValue(next));
    }

    const moved = await findMoved(store, updates);
    if (moved) throw moved;

    const packed = deleted.length > 0 ? await stagePackedRefs(store, deleted, locks) : null;

    for (const [index, { name, next }] of updates.entries()) {
      if (!next) continue;
      removeEmptyTree(homeOf(location, name), name);
      locks[index]!.commit();
    }

    // Packed first: removing a loose file before it would bring an older packed value back.
    packed?.commit();
    for (const name of deleted) {
      for (const file of [name, `logs/${name}`]) {
        unlessAbsent(() => unlinkSync(pathIn(homeOf(location, name), file)), null);
      }
    }
  } finally {
    for (const lock of locks) lock.release();
    for (const { name } of updates) removeEmptyParents(homeOf(location, name), name);
  }

  for (const name of deleted) removeEmptyParents(homeOf(location, name), `logs/${name}`);
}
