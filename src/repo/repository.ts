import type { Config } from '../model/config.ts';
import type { TextSection } from '../model/config-text.ts';
import { RefsError } from '../model/errors.ts';
import type { GitObject } from '../model/git-object.ts';
import type { Location } from '../model/location.ts';
import type { ObjectId, Ref, RefName } from '../model/ref.ts';
import type { RefValue } from '../model/ref-value.ts';
import type { Worktree } from '../model/worktree.ts';
import type { Bytes } from '../text/bytes.ts';
import type { Git } from './git/git.ts';

export type BackendName = 'git' | 'isomorphic-git';

export type Environment = Readonly<Record<string, string | undefined>>;

/** Which refs to read, by plain prefixes of their names. What lies outside is not read at all. */
export interface RefRange {
  /** Default: all of `refs/`. */
  readonly prefixes?: readonly Bytes[];
  readonly skip?: readonly Bytes[];
}

/** Null stands for a ref that does not exist. */
export interface RefUpdate {
  readonly name: RefName;
  readonly expected: RefValue | null;
  readonly next: RefValue | null;
}

export interface ReflogWrite {
  readonly name: RefName;
  /** The value that the ref was just given, by which a write that came since is noticed. */
  readonly value: RefValue;
  /** Lines in the format of git's `logs/` files; empty for no reflog. */
  readonly reflog: Bytes;
}

export interface ReadObjectOptions {
  /** Also keep the bodies of trees and blobs, which can be large. Default: false. */
  readonly everyBody?: boolean;
  readonly signal?: AbortSignal;
}

export type ObjectVisitor = (oid: ObjectId, object: GitObject | null) => void;
export type CommitVisitor = (oid: ObjectId, time: number, parents: readonly ObjectId[]) => void;

/** What refs-tui needs from a repository. Reading never writes, locks or fetches. */
export interface Repository {
  readonly backend: BackendName;
  readonly location: Location;
  /** For the work that only the git program can do; see {@link requireGit}. */
  readonly git: Git | null;

  /** Refs under `refs/`, sorted by name, broken ones included. */
  readRefs(range?: RefRange): Promise<Ref[]>;
  /** Those of these refs that exist. */
  readNamedRefs(names: readonly RefName[]): Promise<Map<RefName, Ref>>;
  /** The root refs of this worktree and its pseudo-refs, sorted by name. */
  readRootRefs(): Promise<Ref[]>;
  /** The main worktree comes first. */
  readWorktrees(config: Config): Promise<Worktree[]>;
  readConfig(): Promise<Config>;
  /** The reflogs that exist, oldest line first. */
  readReflogs(names: readonly RefName[]): Promise<Map<RefName, Bytes>>;
  /** Visits each id once, in any order; a missing object is null. */
  readObjects(
    ids: readonly ObjectId[],
    visit: ObjectVisitor,
    options?: ReadObjectOptions,
  ): Promise<void>;
  /** Visits every ancestor of the commits `tips`, in any order. Those of `known` may be left out. */
  readHistory(
    tips: readonly ObjectId[],
    known: readonly ObjectId[],
    visit: CommitVisitor,
    signal?: AbortSignal,
  ): Promise<void>;
  /** The object that each revision names, tags not peeled, or null. */
  resolveRevisions(revisions: readonly Bytes[]): Promise<(ObjectId | null)[]>;
  /** Those of `tips` that are missing, or lead to a missing object that no ref leads to. */
  findIncomplete(tips: readonly ObjectId[]): Promise<ObjectId[]>;
  /** The sections of the repository's own config file, as they are written. */
  readConfigSections(): TextSection[];
  /** The commits at which a shallow clone's history is cut; empty for a whole one. */
  readShallowCommits(): ObjectId[];
  /** Calls `onChange` whenever refs may have changed. Gives the function that stops watching. */
  watch(onChange: () => void): () => void;

  /**
   * Makes the updates if every ref holds its expected value, following no symbolic ref. A deleted
   * ref's reflog goes with it. No name may be a folder of another one in the same call.
   */
  updateRefs(updates: readonly RefUpdate[], message: string): Promise<void>;
  /** Replaces reflogs, and returns the names for which this ref store cannot. */
  writeReflogs(writes: readonly ReflogWrite[]): Promise<RefName[]>;
  /** Points a worktree's `HEAD` at a branch, and touches none of its files. */
  pointHead(worktree: Bytes | null, branch: RefName): Promise<void>;
  /** Rewrites the repository's own config file in one step, under git's lock. */
  editConfig(edit: (sections: TextSection[]) => TextSection[]): Promise<void>;
  addShallowCommits(commits: readonly ObjectId[]): Promise<void>;
  /** Removes the locks that a killed refs-tui left, and no others. Needs the journal's lock. */
  releaseAbandonedLocks(): void;
  /** Stores tag objects with these bodies. */
  writeTags(bodies: readonly Bytes[]): Promise<void>;
  /** Writes a pack file with all that `tips` reach and `excluded` do not; skips what is missing. */
  packObjects(
    tips: readonly ObjectId[],
    excluded: readonly ObjectId[],
    file: string,
  ): Promise<void>;
  /** Adds the objects of a pack file to the repository. */
  importPack(file: string): Promise<void>;
}

/** The refusal of a feature that the isomorphic-git backend lacks. */
export function needsGit(feature: string): RefsError {
  return new RefsError(
    'unsupported',
    `${feature} needs git, and the isomorphic-git backend is in use`,
    'put git on PATH and leave out --backend',
  );
}

/** The git program, or a refusal that names the feature which needs it. */
export function requireGit(repository: Repository, feature: string): Git {
  if (!repository.git) throw needsGit(feature);

  return repository.git;
}
