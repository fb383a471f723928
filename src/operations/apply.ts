// Applies a confirmed plan: lock, check again, journal, servers, local refs.
import { withJournalLock } from '../journal/lock.ts';
import type { Change, Effects, Push } from '../model/change.ts';
import { describeError, isAbort, RefsError } from '../model/errors.ts';
import { display } from '../model/printable.ts';
import type { RefName } from '../model/ref.ts';
import { actionOf, doesTheSame, isIncluded, type Plan, type PlanRow } from '../plan/plan.ts';
import { editConfigFile } from '../repo/files/config-file.ts';
import { releaseAbandonedLocks } from '../repo/files/lock-file.ts';
import { requireGit, type RefUpdate, type Repository } from '../repo/repository.ts';
import { completeRows, type Job } from './complete-rows.ts';
import { expireEntries, journalOf, undoRequestFor } from './history.ts';
import { keepObjects, restoreObjects } from './kept-objects.ts';
import { moveRefs, readValues, rollBack } from './move-refs.ts';
import { makePlan, type PlanOptions } from './planning.ts';
import { checkPushes, sendPushes, type Connection } from './servers.ts';
import type { Survey } from './survey.ts';

export interface ApplyOptions extends PlanOptions, Connection {
  readonly includeAtRisk: boolean;
  /** A last step, whose failure takes the whole change back. */
  readonly finish?: () => Promise<void>;
}

export interface RowResult {
  readonly row: PlanRow;
  /** `skipped`: blocked, or at risk and not included. */
  readonly status: 'done' | 'skipped' | 'failed';
  /** Why it was skipped or failed; for a row that is done, anything unexpected. */
  readonly remark: string | null;
}

export interface Applied {
  readonly plan: Plan;
  /** The journal entry; null if nothing changed. */
  readonly id: number | null;
  readonly effects: Effects;
  readonly results: readonly RowResult[];
}

/** The repository is no longer as the plan saw it. Nothing was changed. */
export class StalePlanError extends RefsError {
  constructor(readonly plan: Plan) {
    super('changed', 'refs changed since the plan was made, so nothing was done');
  }
}

function effectsOf(jobs: readonly Job[]): Effects {
  return {
    changes: jobs.flatMap((job) => job.changes),
    heads: jobs.flatMap((job) => job.row.heads),
    pushes: jobs.flatMap((job) => job.push ?? []),
  };
}

/** Git's push has moved some remote-tracking refs itself, so they are taken as they now are. */
async function mirrorPushes(
  repository: Repository,
  pushes: readonly Push[],
  message: string,
): Promise<void> {
  const wanted = pushes.flatMap((push) => push.tracking ?? []);
  const values = await readValues(repository, wanted);

  const changes = wanted.flatMap(({ from, to }) => [
    ...[from, to].flatMap((state): Change | [] => {
      const value = state && values.get(state.name);

      return value ? { from: { ...state, value }, to: null } : [];
    }),
    ...(to ? [{ from: null, to }] : []),
  ]);

  await moveRefs(repository, { changes, heads: [] }, message);
}

class Application {
  readonly #failures = new Map<PlanRow, string>();
  readonly #remarks = new Map<PlanRow, string>();
  readonly #repository: Repository;
  readonly #message: string;
  #jobs: readonly Job[] = [];
  /** What servers took of the pushes that failed. It stays in the journal, so undo can reach it. */
  readonly #strayPushes: Push[] = [];

  constructor(
    private readonly survey: Survey,
    private readonly plan: Plan,
    private readonly options: ApplyOptions,
  ) {
    this.#repository = survey.session.repository;
    this.#message = `refs-tui: ${actionOf(plan.intent)}`;
  }

  async run(): Promise<Applied> {
    const { session, snapshot } = this.survey;
    const journal = journalOf(session);

    await this.#prepare();
    if (this.#jobs.length === 0) return this.#result(null);

    const id = await journal.begin(this.#entry(), (file) =>
      keepObjects(this.survey, this.#effects(), file),
    );

    // From here on, a failure that leaves the entry unfinished can be put right by undo.
    if (await this.#push()) journal.amend(id, this.#entry());

    await this.#moveLocally().catch(async (error: unknown) => {
      if (error instanceof RolledBack) this.#keepOnlyServerPart(id);
      throw error instanceof RolledBack ? error.cause : error;
    });

    const changedSomething = this.#jobs.length + this.#strayPushes.length > 0;
    if (changedSomething) journal.finish(id);
    else journal.remove(id);

    expireEntries(session, snapshot.settings.keepDays);

    return this.#result(changedSomething ? id : null);
  }

  /** All that can fail without consequence is tried before the journal is written. */
  async #prepare(): Promise<void> {
    const { intent, rows } = this.plan;
    const included = rows.filter((row) => isIncluded(row, this.options.includeAtRisk));
    const newTags = included.flatMap((row) => row.newTag ?? []);

    this.#jobs = await completeRows(this.survey, included, actionOf(intent));

    if (intent.kind === 'undo') {
      const { packs } = await undoRequestFor(this.survey.session, intent.id);
      this.#drop(await restoreObjects(this.#repository, this.#jobs, packs));
    }

    await this.#checkServers();
    if (newTags.length > 0) await this.#repository.writeTags(newTags);

    // Only to learn now, and not after the refs have moved, that the config is locked.
    if (this.#effects().changes.some(({ from, to }) => from?.config.length || to?.config.length)) {
      await editConfigFile(this.#repository.location, (sections) => sections);
    }
  }

  async #checkServers(): Promise<void> {
    const { pushes } = this.#effects();
    if (pushes.length === 0) return;

    const git = requireGit(this.#repository, 'changing a server');
    const answers = await checkPushes(git, pushes, {
      ...this.options,
      isUndo: this.plan.intent.kind === 'undo',
    });

    this.#jobs = this.#jobs.flatMap((job) => {
      const answer = job.push && answers.get(job.push)!;
      if (answer === null) return job;

      if (typeof answer === 'string') {
        this.#failures.set(job.row, answer);

        return [];
      }

      if (answer.length === 0) {
        const state = job.push!.updates.every(({ to }) => to === null)
          ? 'gone from'
          : 'like that on';
        this.#remarks.set(job.row, `it was already ${state} ${display(job.push!.remote)}`);
      }

      return { ...job, push: { ...job.push!, updates: answer } };
    });
  }

  /** Whether any push failed, so that the entry promises more than will happen. */
  async #push(): Promise<boolean> {
    const { pushes } = this.#effects();
    if (pushes.length === 0) return false;

    const outcomes = await sendPushes(
      requireGit(this.#repository, 'changing a server'),
      pushes,
      this.options,
    ).catch((error: unknown) => {
      throw isAbort(error)
        ? new RefsError('git', 'the push was cancelled', 'undo puts back whatever it changed')
        : error;
    });
    const failures = new Map<Job, string>();

    for (const job of this.#jobs) {
      const outcome = job.push && outcomes.get(job.push);
      if (!outcome?.failure) continue;

      failures.set(job, outcome.failure);
      if (outcome.made.length > 0)
        this.#strayPushes.push({ ...job.push!, updates: outcome.made, tracking: null });
    }

    this.#drop(failures);
    await mirrorPushes(this.#repository, effectsOf(this.#jobs).pushes, this.#message);

    return failures.size > 0;
  }

  async #moveLocally(): Promise<void> {
    const effects = this.#effects();
    const progress = { done: [] as RefUpdate[], hasMovedConfig: false };

    try {
      const withoutReflog = await moveRefs(this.#repository, effects, this.#message, (updates) => {
        progress.done = progress.done.concat(updates);
      });
      progress.hasMovedConfig = true;
      await this.options.finish?.();
      this.#remarkOnReflogs(new Set(withoutReflog));
    } catch (error) {
      if (progress.done.length > 0) {
        await rollBack(this.#repository, effects, progress, this.#message).catch(() => {
          throw new RefsError(
            'repository',
            describeError(error),
            'part of the change was made, and undo puts it back',
          );
        });
      }

      throw new RolledBack(undefined, { cause: error });
    }
  }

  #remarkOnReflogs(names: ReadonlySet<RefName>): void {
    for (const { row, changes } of this.#jobs) {
      if (changes.some(({ to }) => to && names.has(to.name))) {
        this.#remarks.set(
          row,
          'its reflog stays in the journal: reftable takes one back only with git 2.52 or later',
        );
      }
    }
  }

  #keepOnlyServerPart(id: number): void {
    const journal = journalOf(this.survey.session);
    const entry = { ...this.#entry(), changes: [], heads: [] };

    if (entry.pushes.length === 0) {
      journal.remove(id);
    } else {
      journal.amend(id, entry);
      journal.finish(id);
    }
  }

  #drop(failures: ReadonlyMap<Job, string>): void {
    for (const [job, reason] of failures) this.#failures.set(job.row, reason);
    this.#jobs = this.#jobs.filter((job) => !failures.has(job));
  }

  #effects(): Effects {
    const effects = effectsOf(this.#jobs);

    return { ...effects, pushes: [...effects.pushes, ...this.#strayPushes] };
  }

  #entry() {
    const { intent } = this.plan;

    return {
      ...this.#effects(),
      action: actionOf(intent),
      time: this.survey.now,
      undoes: intent.kind === 'undo' ? intent.id : null,
    };
  }

  #result(id: number | null): Applied {
    const results = this.plan.rows.map((row): RowResult => {
      const failure = this.#failures.get(row);

      if (!isIncluded(row, this.options.includeAtRisk))
        return { row, status: 'skipped', remark: row.reason };

      return failure
        ? { row, status: 'failed', remark: failure }
        : { row, status: 'done', remark: this.#remarks.get(row) ?? null };
    });

    return { plan: this.plan, id, effects: this.#effects(), results };
  }
}

/** Carries a failure after which the local refs are as they were. */
class RolledBack extends Error {}

/** Throws {@link StalePlanError} if the plan, made again now, would do anything else. */
export function applyPlan(survey: Survey, plan: Plan, options: ApplyOptions): Promise<Applied> {
  const { location } = survey.session.repository;

  async function planAgain() {
    const fresh = await survey.retake();

    return { fresh, again: await makePlan(fresh, plan.intent, options) };
  }

  return withJournalLock(location, async () => {
    releaseAbandonedLocks(location);

    const { fresh, again } = await planAgain();
    if (!doesTheSame(plan, again)) throw new StalePlanError(again);

    return new Application(fresh, again, options).run().catch(async (error: unknown) => {
      const wasOvertaken =
        error instanceof RefsError &&
        error.kind === 'changed' &&
        !again.rows.some((row) => row.push);
      throw wasOvertaken ? new StalePlanError((await planAgain()).again) : error;
    });
  });
}
