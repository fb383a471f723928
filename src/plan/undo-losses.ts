// An undo can remove refs too, as when it does a delete again. They are judged as in a delete.
import type { Knowledge } from '../engine/query/knowledge.ts';
import { localChanges } from '../model/change.ts';
import { lookUp } from '../model/snapshot.ts';
import { LossJudge } from './loss.ts';
import type { PlanRow } from './plan.ts';

export function removesRef({ changes, push }: PlanRow): boolean {
  const local = localChanges({ changes, pushes: push ? [push] : [] });

  return local.length > 0 && local.every(({ to }) => to === null);
}

/** Needs the history of every ref, and the verdicts of those that go. */
export function withLosses(rows: readonly PlanRow[], knowledge: Knowledge): PlanRow[] {
  const losses = new LossJudge(knowledge, new Set(rows.filter(removesRef).map(({ name }) => name)));

  return rows.map((row) => {
    const ref = removesRef(row) ? lookUp(knowledge.snapshot, row.name) : undefined;
    const judgement = ref && losses.judge(ref);

    return judgement?.group === 'at-risk' ? { ...row, ...judgement } : row;
  });
}
