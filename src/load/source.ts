import type { Config } from '../model/config.ts';
import type { ObjectId, Ref, RefName } from '../model/ref.ts';
import type { Worktree } from '../model/worktree.ts';
import type { Bytes } from '../text/bytes.ts';
import type { Session } from './session.ts';

/** What snapshots and fields are loaded from. It answers from memory what it has read before. */
export interface Source {
  readonly session: Session;
  readConfig(): Promise<Config>;
  readWorktrees(): Promise<readonly Worktree[]>;
  readRootRefs(): Promise<readonly Ref[]>;
  /** Sorted by name. */
  readRefsUnder(prefixes: readonly Bytes[]): Promise<readonly Ref[]>;
  /** Those of these refs that exist. */
  readNamedRefs(names: readonly RefName[]): Promise<Map<RefName, Ref>>;
  /** The object that each revision names, which is then loaded; null for an unknown revision. */
  resolveRevisions(revisions: readonly Bytes[]): Promise<(ObjectId | null)[]>;
}
