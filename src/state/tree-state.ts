import type { Outline } from '../engine/tree/ref-tree.ts';
import type { Bytes } from '../text/bytes.ts';

/** A search has folds of its own, so that no match starts out hidden and the usual ones come back. */
export interface Folds {
  readonly usual: ReadonlySet<Bytes>;
  readonly inSearch: ReadonlySet<Bytes>;
}

/** By folder. Its count of landed refs is final once all that it holds are judged. */
export interface FolderTally {
  readonly landed: ReadonlyMap<Bytes, number>;
  readonly judged: ReadonlyMap<Bytes, number>;
}

export interface ListTree extends Outline {
  readonly tally: FolderTally | null;
}
