import { actionOf } from '../plan/intent.ts';
import { describeEffects, VERBS } from '../plan/operations.ts';
import { capitalized } from '../text/words.ts';
import type { Applied } from './apply-plan.ts';

/** The operation that an undo has taken back only in part. A plain undo would now pass over it. */
export function partlyUndone({ plan, id, results }: Applied): number | null {
  const isWhole = !plan.isPartial && results.every(({ status }) => status === 'done');

  return plan.intent.kind !== 'undo' || id === null || isWhole ? null : plan.intent.id;
}

/** "Deleted 3 branches", "Undid 'delete 3 branches'". */
export function describeApplied(applied: Applied): string {
  const { plan, effects } = applied;
  const action = actionOf(plan.intent);
  if (action !== 'undo')
    return `${capitalized(VERBS[action][1])} ${describeEffects(effects, action)}`;

  return `Undid ${partlyUndone(applied) === null ? '' : 'part of '}'${plan.subject}'`;
}
