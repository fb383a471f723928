import type { ObjectId, RefName } from './ref.ts';

/** What a remote offers to a fetch. */
export interface RemoteListing {
  /** `HEAD` is among them, unless it names no commit. */
  readonly refs: ReadonlyMap<RefName, ObjectId>;
  readonly defaultBranch: RefName | null;
}
