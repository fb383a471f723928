import type { Action } from '../model/change.ts';
import type { RefName } from '../model/ref.ts';
import type { ServerRef } from '../model/upstream.ts';

export interface Rename {
  readonly from: RefName;
  readonly to: RefName;
  /** What the branch is to track under its new name. Default: what it tracks now. */
  readonly upstream?: ServerRef;
}

/** What the user asked for, in full names, so that making the plan again never takes in more. */
export type Intent =
  | {
      readonly kind: 'delete' | 'clean';
      readonly names: readonly RefName[];
      readonly push: boolean;
    }
  | { readonly kind: 'rename'; readonly renames: readonly Rename[]; readonly push: boolean }
  | { readonly kind: 'archive' | 'restore' | 'prune' | 'track'; readonly names: readonly RefName[] }
  | { readonly kind: 'undo'; readonly id: number; readonly push: boolean };

export function actionOf({ kind }: Intent): Action {
  return kind === 'clean' ? 'delete' : kind;
}
