import type { Bytes } from '../text/bytes.ts';
import type { Action, Effects } from './change.ts';
import type { RefName } from './ref.ts';

/** The record of one operation. */
export interface JournalEntry extends Effects {
  readonly id: number;
  readonly action: Action;
  /** Seconds since the epoch. */
  readonly time: number;
  /** The worktree in which it ran, which owns its per-worktree refs. Format 1 does not say. */
  readonly worktree?: Bytes | null;
  /** The ref whose protection was lifted, as it must be again for an undo. */
  readonly unprotected?: RefName;
  /** For an undo, the entry that it undoes. */
  readonly undoes: number | null;
  /** For an undo, whether it leaves some of that entry standing. */
  readonly partial: boolean;
  /** It began and never ended, so any part of its effects may have happened. */
  readonly isInterrupted: boolean;
}

/** An entry that cannot be read. It never keeps the others from being used. */
export interface DamagedEntry {
  readonly id: number;
  readonly problem: string;
}
