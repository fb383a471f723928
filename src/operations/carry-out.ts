// The steps that change something: journal, servers, local refs.
import { namesIn, type Change } from '../model/change.ts';
import { RefsError } from '../model/errors.ts';
import { branchOf, type Worktree } from '../model/worktree.ts';
import { countRefs } from '../plan/history.ts';
import { actionOf, type Plan } from '../plan/plan.ts';
import { editConfigFile } from '../repo/files/config-file.ts';
import { effectsOf, hasEffect, type Job } from './job.ts';
import { moveRefs } from './move-refs.ts';
import { OpenEntry } from './open-entry.ts';
import { changeServers, type Connection } from './servers.ts';
import type { Progress } from './session.ts';
import type { Survey } from './survey.ts';

export interface CarryOptions extends Connection, Progress {
  /** Checks a new ref out, last of all. A failure takes the change back; a complaint is passed on. */
  readonly finish?: () => Promise<string | undefined>;
}

const REFLOG_REMARK =
  'its reflog stays in the journal: reftable takes one back only with git 2.52 or later';

/** Only to learn now, and not after servers and refs have changed, that the config is locked. */
async function assertConfigIsFree({ session }: Survey, jobs: readonly Job[]): Promise<void> {
  const hasConfig = ({ from, to }: Change) => from?.config.length || to?.config.length;

  if (jobs.some(({ changes }) => changes.some(hasConfig))) {
    await editConfigFile(session.repository.location, (sections) => sections);
  }
}

/** Whether a worktree has begun or ceased to use one of these refs since the survey. */
async function hasSwitched({ session, snapshot }: Survey, changes: readonly Change[]) {
  const names = new Set<string | null>(namesIn(changes));
  const usesIn = (worktrees: readonly Worktree[]) =>
    worktrees.flatMap((worktree) =>
      [branchOf(worktree), ...worktree.busy.map(({ name }) => name)]
        .filter((name) => names.has(name))
        .map((name) => `${worktree.id}/${name}`),
    );
  const worktrees = await session.repository.readWorktrees(snapshot.config);

  return usesIn(worktrees).join() !== usesIn(snapshot.worktrees).join();
}

async function changeLocally(
  survey: Survey,
  jobs: readonly Job[],
  { message, finish, onStep }: CarryOptions & { message: string },
): Promise<Job[]> {
  const move = { ...effectsOf(jobs), orphans: jobs.flatMap((job) => job.orphans) };
  const names = jobs.flatMap(({ row, failure }) => (failure === undefined ? row.name : []));
  let complaint: string | undefined;

  onStep?.({ label: `Changing ${countRefs(names)}`, canCancel: false });

  // A transaction checks only values, and packing and pushing leave time to check a branch out.
  if (await hasSwitched(survey, move.changes)) {
    throw new RefsError('changed', 'a worktree has switched branches');
  }

  async function finishOrComplain(): Promise<void> {
    const failure = await finish?.();
    if (failure) complaint = `it is checked out, though ${failure}`;
  }

  const withoutReflog = new Set(
    await moveRefs(survey.session.repository, move, { message, finish: finishOrComplain }),
  );

  return jobs.map((job) => {
    const lacksReflog = job.changes.some(({ to }) => to && withoutReflog.has(to.name));

    return { ...job, remark: complaint ?? (lacksReflog ? REFLOG_REMARK : job.remark) };
  });
}

/** Gives the id of the journal entry, or null if nothing changed. Needs the journal's lock. */
export async function carryOut(
  survey: Survey,
  plan: Plan,
  prepared: readonly Job[],
  given: CarryOptions,
): Promise<{ id: number | null; jobs: readonly Job[] }> {
  if (!hasEffect(prepared)) return { id: null, jobs: prepared };

  const options = { ...given, message: `refs-tui: ${actionOf(plan.intent)}` };

  options.signal?.throwIfAborted();
  options.onStep?.({ label: 'Writing the journal', canCancel: true });

  const entry = await OpenEntry.begin(survey, plan, prepared);
  let jobs = prepared;

  try {
    await assertConfigIsFree(survey, jobs);
    options.signal?.throwIfAborted();
  } catch (error) {
    entry.close([]);
    throw error;
  }

  try {
    jobs = await changeServers(survey.session.repository, jobs, options);
    if (jobs.some((job, index) => job !== prepared[index])) entry.trimTo(jobs);
  } catch (error) {
    throw entry.unfinished(error);
  }

  try {
    jobs = await changeLocally(survey, jobs, options);
  } catch (error) {
    throw await entry.settle(jobs, error);
  }

  return { id: entry.close(jobs), jobs };
}
