import type { Effects, Push } from '../model/change.ts';
import type { PlanRow } from '../plan/plan.ts';
import type { Move } from './transaction.ts';

/** A plan's row on its way to being applied. It holds only what has happened or is still to. */
export interface Job extends Move {
  readonly row: PlanRow;
  readonly push: Push | null;
  readonly failure?: string;
  /** Anything unexpected about a job that goes on. */
  readonly remark?: string;
}

/** What a server took before the failure stays on record, so that undo can reach it. */
export function failed({ row }: Job, failure: string, taken: Push | null = null): Job {
  return { row, failure, changes: [], heads: [], orphans: [], push: taken };
}

export function effectsOf(jobs: readonly Job[]): Effects {
  return {
    changes: jobs.flatMap((job) => job.changes),
    heads: jobs.flatMap((job) => job.heads),
    pushes: jobs.flatMap(({ push }) => (push?.tracking || push?.updates.length ? push : [])),
  };
}

export function hasEffect(jobs: readonly Job[]): boolean {
  return jobs.some((job) => job.failure === undefined) || effectsOf(jobs).pushes.length > 0;
}
