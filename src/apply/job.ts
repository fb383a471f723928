import type { Effects, Push, ServerUpdate } from '../model/change.ts';
import { changeOf, type PlannedWorktree } from '../model/worktree-change.ts';
import type { PlanRow } from '../plan/plan.ts';
import type { Server } from '../repo/repository.ts';
import type { Move } from './transaction.ts';

/** A plan's row while it is applied. Steps that failed are dropped, so undo sees only real changes. */
export interface Job extends Move {
  readonly row: PlanRow;
  /** One for each server. */
  readonly pushes: readonly Push[];
  /** The row's notes, and what has been learned since. */
  readonly notes: readonly string[];
  readonly worktrees?: readonly PlannedWorktree[];
  readonly failure?: string;
  readonly isRefusedByHook?: boolean;
  /** Anything unexpected about a job that goes on. */
  readonly remark?: string;
}

/** What servers took before the failure stays on record, so that undo can reach it. */
export function failed({ row, notes }: Job, failure: string, taken: readonly Push[] = []): Job {
  return { row, notes, failure, changes: [], heads: [], orphans: [], pushes: taken };
}

export function worktreesOf(
  jobs: readonly Job[],
  kind?: PlannedWorktree['kind'],
): PlannedWorktree[] {
  return jobs.flatMap((job) => job.worktrees ?? []).filter((each) => !kind || each.kind === kind);
}

export function effectsOf(jobs: readonly Job[]): Effects {
  return {
    changes: jobs.flatMap((job) => job.changes),
    heads: jobs.flatMap((job) => job.heads),
    pushes: jobs
      .flatMap((job) => job.pushes)
      .filter((push) => push.tracking || push.updates.length),
    worktrees: worktreesOf(jobs).map(changeOf),
  };
}

export function hasEffect(jobs: readonly Job[]): boolean {
  const { changes, pushes } = effectsOf(jobs);

  return (
    changes.length + pushes.length + worktreesOf(jobs).length > 0 ||
    jobs.some((job) => job.orphans.length > 0)
  );
}

export function pushesFor(server: Server, jobs: readonly Job[]): Push[] {
  return jobs
    .flatMap((job) => job.pushes)
    .filter((push) => server.takes(push) && push.updates.length);
}

export function updatesFor(server: Server, jobs: readonly Job[]): ServerUpdate[] {
  return pushesFor(server, jobs).flatMap((push) => push.updates);
}
