// An undo can remove refs too, as when it does a delete again. They are judged as in a delete.
import type { ReadonlyRepoView } from '../../engine/readonly-repo-view.ts';
import type { Ref, RefName } from '../../model/ref.ts';
import { lookUp, type Snapshot } from '../../model/snapshot.ts';
import { LossJudge } from '../loss.ts';
import type { Judgement, PlanRow } from '../plan.ts';

/** The ref that a row only removes, here or on a server. */
export function removedBy({ name, changes, push }: PlanRow, snapshot: Snapshot): Ref | undefined {
  const steps = push ? push.updates : changes;
  if (steps.length === 0 || steps.some(({ to }) => to !== null)) return undefined;

  // A server's tag has no remote-tracking ref.
  return push && !push.tracking ? { name, oid: push.updates[0]!.from } : lookUp(snapshot, name);
}

/** A ref and the server's ref of that name have rows of their own, but go or stay together. */
function sharedName({ name, push }: PlanRow): RefName {
  return push?.updates[0]?.name ?? name;
}

/** Needs the history of every ref, and the verdicts of those that go. `confirmed` ones go anyway. */
export function withLosses(
  rows: readonly PlanRow[],
  confirmed: ReadonlySet<RefName>,
  repo: ReadonlyRepoView,
): PlanRow[] {
  const removals = rows.flatMap((row) => {
    const ref = removedBy(row, repo.snapshot);

    return ref ? { row, ref } : [];
  });
  const doomed = removals.flatMap(({ row }) => (row.push && !row.push.tracking ? [] : row.name));
  const losses = new LossJudge(repo, new Set(doomed));
  const risks = new Map<RefName, Judgement>();

  for (const { row, ref } of removals) {
    const judgement = losses.judge(ref);
    const name = sharedName(row);

    if (judgement.group === 'at-risk' && !confirmed.has(name)) risks.set(name, judgement);
  }

  const removing = new Set(removals.map(({ row }) => row));

  return rows.map((row) => (removing.has(row) ? { ...row, ...risks.get(sharedName(row)) } : row));
}
