// What each dialog remembers. Its keys are in the file beside this one that has its name, and its
// looks in components/dialogs.
import type { RowResult } from '../../apply/apply-plan.ts';
import type { RefName } from '../../model/ref.ts';
import type { Intent } from '../../plan/intent.ts';
import type { HistoryItem } from '../../plan/operations.ts';
import type { Plan } from '../../plan/plan.ts';
import type { TextField } from '../input/text-field.ts';

export interface QueryDialog {
  readonly kind: 'query';
  readonly field: TextField;
  /** While going through past queries: how far back, and what had been typed before. */
  readonly recall: { readonly steps: number; readonly draft: string };
}

export interface RenameDialog {
  readonly kind: 'rename';
  readonly names: readonly RefName[];
  readonly focus: 'from' | 'to';
  /** The field that has the focus. */
  readonly field: TextField;
  /** Null for a single ref, which needs no pattern. */
  readonly otherField: TextField | null;
  readonly isUntouched: boolean;
}

export interface PlanDialog {
  readonly kind: 'plan';
  readonly plan: Plan;
  readonly includeAtRisk: boolean;
  readonly skipsHook: boolean;
  /** Where Esc leads; null for the list. */
  readonly back: Dialog | null;
}

/** A server is everyone's, so a plan that changes one takes a typed word. */
export interface PushDialog {
  readonly kind: 'push';
  readonly review: PlanDialog;
  readonly field: TextField;
}

/** Protection is lifted by typing the name of one of `names`. */
export interface UnprotectDialog {
  readonly kind: 'unprotect';
  readonly review: PlanDialog;
  readonly names: readonly RefName[];
  readonly field: TextField;
}

export interface ResultsDialog {
  readonly kind: 'results';
  readonly title: string;
  readonly results: readonly RowResult[];
  /** What the pre-push hook printed, as printable lines. */
  readonly hookOutput: readonly string[];
}

/** Something that takes the keys away from the list. A key that edits it shows a new one. */
export type Dialog =
  | QueryDialog
  | RenameDialog
  | PlanDialog
  | PushDialog
  | UnprotectDialog
  | ResultsDialog
  | { readonly kind: 'help' }
  | { readonly kind: 'sort' }
  | { readonly kind: 'exclusions' }
  | { readonly kind: 'new exclusion'; readonly field: TextField }
  | { readonly kind: 'base'; readonly field: TextField }
  | { readonly kind: 'details'; readonly name: RefName }
  | { readonly kind: 'history'; readonly items: readonly HistoryItem[] };

/** What the user says to a plan. */
export type Answer =
  | { readonly kind: 'apply'; readonly includeAtRisk: boolean; readonly skipsHook: boolean }
  | { readonly kind: 'replan'; readonly intent: Intent }
  | { readonly kind: 'cancel' };

/** Typing goes to a dialog that has a `field`. */
export function hasField(dialog: Dialog | null): boolean {
  return dialog !== null && 'field' in dialog;
}

/** Every dialog but the query line takes the place of the list. */
export function isPanel(dialog: Dialog | null): dialog is Exclude<Dialog, QueryDialog> {
  return dialog !== null && dialog.kind !== 'query';
}

/** The plan that a dialog asks about. Keys count only if they came after this plan was drawn. */
export function planOf(dialog: Dialog | null): Plan | undefined {
  if (dialog && 'review' in dialog) return dialog.review.plan;

  return dialog?.kind === 'plan' ? dialog.plan : undefined;
}
