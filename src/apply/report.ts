import { actionOf } from '../plan/intent.ts';
import { describeEffects, VERBS } from '../plan/operations.ts';
import { capitalized } from '../text/words.ts';
import type { Applied } from './apply-plan.ts';

/** "Deleted 3 branches", "Undid 'delete 3 branches'". */
export function describeApplied({ plan, effects, results }: Applied): string {
  const action = actionOf(plan.intent);
  if (action !== 'undo')
    return `${capitalized(VERBS[action][1])} ${describeEffects(effects, action)}`;

  return `Undid ${results.every(({ status }) => status === 'done') ? '' : 'part of '}'${plan.subject}'`;
}
