import type { Config } from '../model/config.ts';
import type { TextSection } from '../model/config-text.ts';
import { RefsError } from '../model/errors.ts';
import type { Location } from '../model/location.ts';
import { foldersOf, type ObjectId, type Ref, type RefName } from '../model/ref.ts';
import { assertWritable } from '../model/ref-name.ts';
import { sameValue, valueOf, type RefValue } from '../model/ref-value.ts';
import { compareBytes, type Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import { editConfigFile, readConfigSections } from './files/config-file.ts';
import { releaseAbandonedLocks } from './files/lock-file.ts';
import { addCuts, readCuts } from './files/shallow-file.ts';
import { watchRefStore } from './files/watch.ts';
import { readWorktrees } from './files/worktrees.ts';
import type { RefUpdate, Repository } from './repository.ts';

/** Git gives up on a longer chain of symbolic refs. */
const MAX_SYMBOLIC_DEPTH = 5;

/** The part of a repository that depends on its ref format. */
export interface RefStore extends Pick<
  Repository,
  'readRefs' | 'readNamedRefs' | 'readRootRefs' | 'readReflogs' | 'writeReflogs' | 'pointHead'
> {
  readHead(worktree: Bytes | null): Promise<RefValue | null>;
}

/** The methods of a repository that both backends answer from the git directory's files. */
export function refMethodsOf(store: RefStore, location: Location) {
  return {
    readRefs: store.readRefs.bind(store),
    readNamedRefs: store.readNamedRefs.bind(store),
    readRootRefs: store.readRootRefs.bind(store),
    readReflogs: store.readReflogs.bind(store),
    writeReflogs: store.writeReflogs.bind(store),
    pointHead: store.pointHead.bind(store),
    readWorktrees: (config: Config) => readWorktrees(store, location, config),
    readConfigSections: () => readConfigSections(location),
    editConfig: (edit: (sections: TextSection[]) => TextSection[]) =>
      editConfigFile(location, edit),
    readShallowCommits: () => readCuts(location),
    addShallowCommits: (commits: readonly ObjectId[]) => addCuts(location, commits),
    watch: (onChange: () => void) => watchRefStore(location, onChange),
    releaseAbandonedLocks: () => releaseAbandonedLocks(location),
  };
}

export function byName(refs: readonly Ref[]): Map<RefName, Ref> {
  return new Map(refs.map((ref) => [ref.name, ref]));
}

export function sortByName(refs: Ref[]): Ref[] {
  return refs.sort((left, right) => compareBytes(left.name, right.name));
}

/** Gives each symbolic ref the id at the end of its chain, with one look-up for each link. */
export async function resolveSymbolicRefs(
  refs: Ref[],
  readUnresolved: (names: readonly RefName[]) => Promise<Ref[]>,
  depth = 1,
): Promise<Ref[]> {
  const names = new Set<RefName>();
  for (const { target } of refs) if (target !== undefined) names.add(target);
  if (names.size === 0 || depth === MAX_SYMBOLIC_DEPTH) return refs;

  const unresolved = await readUnresolved([...names]);
  const targets = byName(await resolveSymbolicRefs(unresolved, readUnresolved, depth + 1));

  return refs.map((ref) =>
    ref.target === undefined ? ref : { ...ref, oid: targets.get(ref.target)?.oid ?? null },
  );
}

/** Throws unless each ref holds its expected value. */
export async function assertUnmoved(store: RefStore, updates: readonly RefUpdate[]): Promise<void> {
  const refs = await store.readNamedRefs(updates.map((update) => update.name));

  for (const { name, expected } of updates) {
    const ref = refs.get(name);

    if (!sameValue(ref ? valueOf(ref) : null, expected)) {
      throw new RefsError('changed', `${display(name)} has changed`);
    }
  }
}

/** Throws unless each name may be written, and no new one is a ref's folder or has a ref as one. */
export async function assertRoomFor(store: RefStore, updates: readonly RefUpdate[]): Promise<void> {
  for (const { name } of updates) assertWritable(name);

  const created = updates.filter((update) => !update.expected).map((update) => update.name);
  if (created.length === 0) return;

  const [above] = (await store.readNamedRefs([...new Set(created.flatMap(foldersOf))])).values();
  const [below] = await store.readRefs({ prefixes: created.map((name) => `${name}/`) });
  const obstacle = above ?? below;

  if (obstacle) throw new RefsError('changed', `${display(obstacle.name)} is in the way`);
}
