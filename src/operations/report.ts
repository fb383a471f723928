import { capitalized } from '../model/words.ts';
import { describeEffects, VERBS } from '../plan/history.ts';
import { actionOf } from '../plan/plan.ts';
import type { Applied } from './apply.ts';

/** "Deleted 3 branches", "Undid 'delete 3 branches'". */
export function describeApplied({ plan, effects, results }: Applied): string {
  const action = actionOf(plan.intent);
  if (action !== 'undo')
    return `${capitalized(VERBS[action][1])} ${describeEffects(effects, action)}`;

  return `Undid ${results.every(({ status }) => status === 'done') ? '' : 'part of '}'${plan.subject}'`;
}
