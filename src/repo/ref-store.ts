import { RefsError } from '../model/errors.ts';
import { foldersOf, MAX_SYMBOLIC_DEPTH, type Ref, type RefName } from '../model/ref.ts';
import { assertWritable } from '../model/ref-name.ts';
import { sameValue, valueOf, type RefValue } from '../model/ref-value.ts';
import { compareBytes, type Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import type { Environment, RefRange, RefUpdate } from './types.ts';

export interface RefReader {
  /** Refs under `refs/`, sorted by name, broken ones included. */
  readRefs(range?: RefRange): Promise<Ref[]>;
  /** Those of these refs that exist. */
  readNamedRefs(names: readonly RefName[]): Promise<Map<RefName, Ref>>;
  /** The root refs of this worktree and its pseudo-refs, sorted by name. */
  readRootRefs(): Promise<Ref[]>;
  /** The reflogs that exist, oldest line first. */
  readReflogs(names: readonly RefName[]): Promise<Map<RefName, Bytes>>;
  /** The reflog of any worktree's `HEAD`, or nothing. Null is the main worktree. */
  readHeadReflog(worktree: Bytes | null): Promise<Bytes>;
}

/** Reads refs in one of git's formats. */
export interface RefStore extends RefReader {
  readHead(worktree: Bytes | null): Promise<RefValue | null>;
}

/** The refs by which one object stands in for another, whether or not git is set to heed them. */
export function readReplaceRefs(refs: RefReader, env: Environment): Promise<Ref[]> {
  return refs.readRefs({ prefixes: [env.GIT_REPLACE_REF_BASE ?? 'refs/replace/'] });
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
