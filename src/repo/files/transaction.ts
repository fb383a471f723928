import { RefsError } from '../../model/errors.ts';
import { idLength } from '../../model/location.ts';
import { pacer } from '../../model/pace.ts';
import type { RefName } from '../../model/ref.ts';
import { serializeValue } from '../../model/ref-value.ts';
import { display } from '../../text/printable.ts';
import { assertRoomFor, assertUnmoved } from '../ref-store.ts';
import type { RefUpdate } from '../types.ts';
import { pathIn, readBytes, removeFile } from './file-system.ts';
import type { FilesRefStore } from './files-ref-store.ts';
import { forgetCachedNames, removeEmptyParents, removeEmptyTree } from './folders.ts';
import { LockFile } from './lock-file.ts';
import { homeOf } from './loose-refs.ts';
import type { WriteRules } from './write-rules.ts';

/** The second update of a name would otherwise wait for our own lock. */
function assertDistinct(updates: readonly RefUpdate[]): void {
  const names = updates.map((update) => update.name).sort();
  const repeated = names.find((name, index) => name === names[index + 1]);

  if (repeated)
    throw new RefsError('usage', `${display(repeated)} is changed twice at once`, 'name it once');
}

/** Where case is ignored, a new ref may take the place of one that was deleted a moment ago. */
export function forgetOtherSpellings(
  { location, ignoresCase }: WriteRules,
  updates: readonly RefUpdate[],
): void {
  if (!ignoresCase) return;

  for (const { name } of updates.filter((update) => !update.expected)) {
    for (const file of [name, `logs/${name}`]) forgetCachedNames(homeOf(location, name), file);
  }
}

/** Takes `packed-refs.lock`, and stages the file without these refs if it holds any of them. */
async function stagePackedRefs(
  store: FilesRefStore,
  rules: WriteRules,
  names: RefName[],
  locks: LockFile[],
) {
  const { location } = store;
  locks.push(
    await LockFile.acquire(rules, location.commonDir, 'packed-refs', {
      timeout: rules.packedRefsTimeout,
    }),
  );
  if ((await store.readPackedByName(names)).length === 0) return null;

  const doomed = new Set(names);
  const record = new RegExp(`^[0-9a-fA-F]{${idLength(location)}} ([^\\n]*)\\n(?:\\^.*\\n)?`, 'gm');
  const contents = readBytes(`${location.commonDir}/packed-refs`) ?? '';

  // A second file carries the new contents, because the lock must outlast the loose files:
  // otherwise `git pack-refs` could pack one of them again.
  const staged = await LockFile.acquire(rules, location.commonDir, 'packed-refs', {
    infix: '.refs-tui',
  });
  locks.push(staged);
  staged.write(
    contents.replace(record, (lines, name: RefName) => (doomed.has(name) ? '' : lines)),
    { durable: true },
  );

  return staged;
}

/** The steps that others can see. It is synchronous, so nothing can cut it short. */
function commit(
  { location }: FilesRefStore,
  updates: readonly RefUpdate[],
  locks: readonly LockFile[],
  packed: LockFile | null,
): void {
  // New refs first: if the process is killed here, a renamed ref has two names and never none.
  for (const [index, { name, next }] of updates.entries()) {
    if (!next) continue;
    removeEmptyTree(homeOf(location, name), name);
    locks[index]!.commit();
  }

  // Packed next: removing a loose file before it would bring an older packed value back.
  packed?.commit();

  for (const { name } of updates.filter((update) => !update.next)) {
    for (const file of [name, `logs/${name}`]) removeFile(pathIn(homeOf(location, name), file));
  }
}

/**
 * Updates refs in the `files` format under git's own locks. Writes no reflog lines. `alongside`
 * runs once these refs are locked and checked, and if it fails they stay as they were.
 */
export async function updateRefFiles(
  store: FilesRefStore,
  rules: WriteRules,
  updates: readonly RefUpdate[],
  alongside?: () => Promise<void>,
): Promise<void> {
  const { location } = store;
  const pace = pacer();
  const deleted = updates.filter((update) => !update.next).map((update) => update.name);
  const locks: LockFile[] = [];

  assertDistinct(updates);
  await assertRoomFor(store, updates);
  forgetOtherSpellings(rules, updates);

  try {
    for (const { name, next } of updates) {
      const lock = await LockFile.acquireRef(rules, homeOf(location, name), name);
      locks.push(lock);
      if (next) lock.write(serializeValue(next), { durable: rules.flushesRefs });
      await pace();
    }

    await assertUnmoved(store, updates);
    await alongside?.();

    const packed = deleted.length > 0 ? await stagePackedRefs(store, rules, deleted, locks) : null;
    commit(store, updates, locks, packed);
  } finally {
    for (const lock of locks) {
      lock.release();
      await pace();
    }
    for (const { name } of updates) {
      for (const file of [name, `logs/${name}`]) removeEmptyParents(homeOf(location, name), file);
      await pace();
    }
  }
}
