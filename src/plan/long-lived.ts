import { longLivedFinder } from '../engine/long-lived.ts';
import type { RefName } from '../model/ref.ts';
import type { Snapshot } from '../model/snapshot.ts';
import { atRisk, type PlanRow } from './plan.ts';

/** Puts the long-lived branches that were chosen only by state at risk, and notes the others. */
export function withLongLived(
  rows: readonly PlanRow[],
  snapshot: Snapshot,
  byState: readonly RefName[] = [],
): PlanRow[] {
  const whyLongLived = longLivedFinder(snapshot);
  const unnamed = new Set(byState);

  return rows.map((row) => {
    const reason = row.group === 'blocked' ? null : whyLongLived(row.name);
    if (reason === null) return row;

    return row.group === 'safe' && unnamed.has(row.name)
      ? { ...row, ...atRisk(`${reason}, and not chosen by name`) }
      : { ...row, notes: [...row.notes, `it is ${reason}`] };
  });
}
