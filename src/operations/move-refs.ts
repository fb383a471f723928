// The one place where local refs change.
import { statesOf, type Change, type HeadMove } from '../model/change.ts';
import { foldersOf, type RefName } from '../model/ref.ts';
import { sameValue, valueOf, type RefValue } from '../model/ref-value.ts';
import { editConfigFile } from '../repo/files/config-file.ts';
import type { RefUpdate, Repository } from '../repo/repository.ts';
import { moveSections } from './belongings.ts';

export interface Move {
  readonly changes: readonly Change[];
  readonly heads: readonly HeadMove[];
}

/** One update for each name: in a chain of renames, a name is both left and taken. */
function netUpdates(changes: readonly Change[]): RefUpdate[] {
  const before = new Map(statesOf(changes, 'from').map(({ name, value }) => [name, value]));
  const after = new Map(statesOf(changes, 'to').map(({ name, value }) => [name, value]));

  return Array.from(new Set([...before.keys(), ...after.keys()]), (name) => ({
    name,
    expected: before.get(name) ?? null,
    next: after.get(name) ?? null,
  }));
}

/**
 * One transaction where possible. `x` → `x/y` needs the old name gone first, and so does
 * `Foo` → `foo` on a file system that ignores case; only those new names wait for a later one.
 */
function inTransactions(updates: readonly RefUpdate[]): RefUpdate[][] {
  const fold = (name: RefName) => name.toLowerCase();
  const creations = updates.filter(({ expected }) => !expected);
  const removed = new Set(updates.filter(({ next }) => !next).map(({ name }) => fold(name)));
  const vacatedFolders = new Set([...removed].flatMap(foldersOf));
  const waiting = new Set(
    creations.filter(
      ({ name }) =>
        vacatedFolders.has(fold(name)) ||
        [name, ...foldersOf(name)].some((part) => removed.has(fold(part))),
    ),
  );

  return [updates.filter((update) => !waiting.has(update)), [...waiting]].filter(
    (part) => part.length > 0,
  );
}

/**
 * Makes the changes: refs, then reflogs, `HEAD`s and config. Gives the refs whose reflog this ref
 * store cannot take. A failure before the first call of `onMoved` has changed nothing.
 */
export async function moveRefs(
  repository: Repository,
  { changes, heads }: Move,
  message: string,
  onMoved?: (updates: readonly RefUpdate[]) => void,
): Promise<RefName[]> {
  const leaving = statesOf(changes, 'from');
  const arriving = statesOf(changes, 'to');

  for (const updates of inTransactions(netUpdates(changes))) {
    await repository.updateRefs(updates, message);
    onMoved?.(updates);
  }

  const withoutReflog = await repository.writeReflogs(arriving);
  for (const { worktree, to } of heads) await repository.pointHead(worktree, to);

  if ([...leaving, ...arriving].some(({ config }) => config.length > 0)) {
    const names = leaving.map(({ name }) => name);
    await editConfigFile(repository.location, (sections) =>
      moveSections(sections, names, arriving),
    );
  }

  return withoutReflog;
}

export async function readValues(
  repository: Repository,
  changes: readonly Change[],
): Promise<Map<RefName, RefValue>> {
  const refs = await repository.readNamedRefs(netUpdates(changes).map(({ name }) => name));

  return new Map(Array.from(refs, ([name, ref]) => [name, valueOf(ref)]));
}

/** Takes back a failed {@link moveRefs}, which got as far as the updates in `done`. */
export async function rollBack(
  repository: Repository,
  { changes, heads }: Move,
  { done, hasMovedConfig }: { done: readonly RefUpdate[]; hasMovedConfig: boolean },
  message: string,
): Promise<void> {
  const sideOf = (side: 'from' | 'to') =>
    new Map(
      statesOf(changes, side).map((state) => [
        state.name,
        hasMovedConfig ? state : { ...state, config: [] },
      ]),
    );
  const [leaving, arriving] = [sideOf('from'), sideOf('to')];

  const reverts = done.map(({ name }) => ({
    from: arriving.get(name) ?? null,
    to: leaving.get(name) ?? null,
  }));
  await moveRefs(repository, { changes: reverts, heads: [] }, message);

  const worktrees = await repository.readWorktrees(await repository.readConfig());
  for (const { worktree, from, to } of heads) {
    const head = worktrees.find(({ id }) => id === worktree)?.head ?? null;
    if (sameValue(head, { target: to })) await repository.pointHead(worktree, from);
  }
}
