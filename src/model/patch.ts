import type { Bytes } from '../text/bytes.ts';
import type { ObjectId } from './ref.ts';

/** The difference between two commits, or between a commit and the empty tree. */
export interface RangeDiff {
  readonly from: ObjectId;
  readonly to: ObjectId;
  /** The only paths of interest. Default: all. */
  readonly only?: readonly Bytes[];
}

/** What each of these commits changes. For a merge, that is only what none of its parents had. */
interface CommitDiffs {
  readonly commits: readonly ObjectId[];
}

export type PatchRequest = RangeDiff | CommitDiffs;

export interface PatchLine {
  readonly kind: 'commit' | 'file' | 'note' | 'binary' | 'hunk' | 'added' | 'removed' | 'context';
  /** For a commit its id, for a file its path, and otherwise the line as git gives it. */
  readonly text: Bytes;
}

/** Stands where lines were left out: the rest of one file, or the rest of the whole patch. */
export interface PatchCut {
  readonly kind: 'cut';
  readonly of: 'file' | 'patch';
}

export type Patch = readonly (PatchLine | PatchCut)[];

const EMPTY_TREES = [
  '4b825dc642cb6eb9a060e54bf8d69288fbee4904',
  '6ef19b41225c5369f1c104d45d8d85efa9b057b53b14b4b9b939dd74decc5321',
];

/** The empty tree in the hash of `oid`. Git knows it whether or not a repository stores it. */
export function emptyTreeLike(oid: ObjectId): ObjectId {
  return EMPTY_TREES.find((tree) => tree.length === oid.length)!;
}
