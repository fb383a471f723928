// The steps that change something: journal, servers, local refs. Whatever fails, the entry is
// dropped or trimmed only where the repository is seen to be as it was.
import type { StoredEntry } from '../journal/format.ts';
import { namesIn, type Change } from '../model/change.ts';
import { describeError, isAbort, RefsError } from '../model/errors.ts';
import { branchOf, type Worktree } from '../model/worktree.ts';
import { actionOf, type Plan } from '../plan/plan.ts';
import { editConfigFile } from '../repo/files/config-file.ts';
import { journalOf } from './history.ts';
import { effectsOf, failed, hasEffect, type Job } from './job.ts';
import { keepObjects } from './kept-objects.ts';
import { isUntouched, moveRefs } from './move-refs.ts';
import { changeServers, type Connection } from './servers.ts';
import type { Survey } from './survey.ts';

export interface CarryOptions extends Connection {
  /** A last step, whose failure takes the whole change back. */
  readonly finish?: () => Promise<void>;
}

const REFLOG_REMARK =
  'its reflog stays in the journal: reftable takes one back only with git 2.52 or later';

function entryFor(plan: Plan, jobs: readonly Job[], time: number): StoredEntry {
  const { intent, rows, sparesServers = false } = plan;
  const going = jobs.filter((job) => job.failure === undefined);

  return {
    action: actionOf(intent),
    time,
    undoes: intent.kind === 'undo' ? intent.id : null,
    partial: intent.kind === 'undo' && (sparesServers || going.length < rows.length),
    ...effectsOf(jobs),
  };
}

/** Only to learn now, and not after servers and refs have changed, that the config is locked. */
async function assertConfigIsFree({ session }: Survey, jobs: readonly Job[]): Promise<void> {
  const hasConfig = ({ from, to }: Change) => from?.config.length || to?.config.length;

  if (jobs.some(({ changes }) => changes.some(hasConfig))) {
    await editConfigFile(session.repository.location, (sections) => sections);
  }
}

/** A transaction checks only values, and packing and pushing leave time to check a branch out. */
async function assertSameCheckouts({ session, snapshot }: Survey, changes: readonly Change[]) {
  const names = new Set<string | null>(namesIn(changes));
  const usesIn = (worktrees: readonly Worktree[]) =>
    worktrees.flatMap((worktree) =>
      [branchOf(worktree), ...worktree.busy.map(({ name }) => name)]
        .filter((name) => names.has(name))
        .map((name) => `${worktree.id}/${name}`),
    );
  const worktrees = await session.repository.readWorktrees(snapshot.config);

  if (usesIn(worktrees).join() !== usesIn(snapshot.worktrees).join()) {
    throw new RefsError('changed', 'a worktree has switched branches');
  }
}

async function changeLocally(
  survey: Survey,
  jobs: readonly Job[],
  options: Parameters<typeof moveRefs>[2],
): Promise<Job[]> {
  const move = { ...effectsOf(jobs), orphans: jobs.flatMap((job) => job.orphans) };

  await assertSameCheckouts(survey, move.changes);
  const withoutReflog = new Set(await moveRefs(survey.session.repository, move, options));

  return jobs.map((job) =>
    job.changes.some(({ to }) => to && withoutReflog.has(to.name))
      ? { ...job, remark: REFLOG_REMARK }
      : job,
  );
}

/** Never of the kind `changed`, which promises that nothing was done. */
function halfDone(error: unknown, state: string, id: number): RefsError {
  const cause = isAbort(error) ? 'the push was cancelled' : describeError(error);

  return new RefsError(
    'repository',
    cause,
    `${state}, and 'refs-tui undo ${id}' puts things right`,
  );
}

/** Gives the id of the journal entry, or null if nothing changed. Needs the journal's lock. */
export async function carryOut(
  survey: Survey,
  plan: Plan,
  prepared: readonly Job[],
  options: CarryOptions,
): Promise<{ id: number | null; jobs: readonly Job[] }> {
  if (!hasEffect(prepared)) return { id: null, jobs: prepared };

  const { session, now } = survey;
  const { repository } = session;
  const journal = journalOf(session);
  const entry = entryFor(plan, prepared, now);
  const message = `refs-tui: ${entry.action}`;
  const id = await journal.begin(entry, (file) => keepObjects(survey, entry, file));

  function close(jobs: readonly Job[]): number | null {
    if (hasEffect(jobs)) journal.finish(id);
    else journal.remove(id);

    return hasEffect(jobs) ? id : null;
  }

  function leaveUnfinished(error: unknown): never {
    throw halfDone(error, 'part of the change may have been made', entry.undoes ?? id);
  }

  await assertConfigIsFree(survey, prepared).catch((error: unknown) => {
    journal.remove(id);
    throw error;
  });

  const sent = await changeServers(repository, prepared, { ...options, message })
    .then((jobs) => {
      const hasShrunk = jobs.some((job, index) => job !== prepared[index]);
      if (hasShrunk) journal.amend(id, entryFor(plan, jobs, now));

      return jobs;
    })
    .catch(leaveUnfinished);

  const jobs = await changeLocally(survey, sent, { message, finish: options.finish }).catch(
    async (error: unknown) => {
      const isClean = await isUntouched(repository, effectsOf(sent).changes).catch(() => false);
      if (!isClean) leaveUnfinished(error);

      const onServers = sent.map((job) => failed(job, describeError(error), job.push));
      if (hasEffect(onServers)) journal.amend(id, entryFor(plan, onServers, now));

      throw close(onServers) === null ? error : halfDone(error, 'only the server was changed', id);
    },
  );

  return { id: close(jobs), jobs };
}
