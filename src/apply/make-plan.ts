// Loads what each kind of plan needs, and hands it to the pure planner.
import { Needs } from '../engine/query/filter.ts';
import type { RepoView } from '../load/repo-view.ts';
import { isAbort } from '../model/errors.ts';
import type { Progress } from '../model/progress.ts';
import type { Ref, RefName } from '../model/ref.ts';
import { lookUp } from '../model/snapshot.ts';
import { planArchive } from '../plan/archive.ts';
import { planClean } from '../plan/clean.ts';
import { byLoss, planDelete, unjudged } from '../plan/delete.ts';
import { planPrune } from '../plan/fetch.ts';
import type { Intent } from '../plan/intent.ts';
import { describeEntry } from '../plan/operations.ts';
import type { Plan } from '../plan/plan.ts';
import { remoteRefFinder } from '../plan/remote-ref.ts';
import { planRename } from '../plan/rename.ts';
import { planTrack } from '../plan/track.ts';
import { planUndo } from '../plan/undo.ts';
import type { UndoRequest } from '../plan/undo-goal.ts';
import { removedBy, withLosses } from '../plan/undo-losses.ts';
import { requireGit } from '../repo/repository.ts';
import { undoRequestFor } from '../undo/operation-log.ts';

export interface PlanOptions extends Progress {
  /** Do not find out what a delete would lose, so that every ref is at risk. For when all go anyway. */
  readonly skipsJudging?: boolean;
}

function refsNamed(repo: RepoView, names: readonly RefName[]): Ref[] {
  return names.flatMap((name) => lookUp(repo.snapshot, name) ?? []);
}

async function loadForLosses(repo: RepoView, refs: readonly Ref[], options: PlanOptions) {
  try {
    await repo.load([...repo.snapshot.refs, ...refs], Needs.graph, options);
    await repo.load(refs, Needs.verdicts, options);
  } catch (error) {
    // Where history cannot be read, the plan puts each ref at risk and says so.
    if (isAbort(error)) throw error;
  }
}

async function undoRows(repo: RepoView, request: UndoRequest, options: PlanOptions) {
  const rows = planUndo(request, repo);
  const refs = rows.flatMap((row) => removedBy(row, repo.snapshot) ?? []);
  if (refs.length === 0) return rows;

  await loadForLosses(repo, refs, options);

  return withLosses(rows, request.confirmed, repo);
}

async function loadForDeletion(
  repo: RepoView,
  intent: Intent & { kind: 'delete' | 'clean' },
  options: PlanOptions,
) {
  const refs = refsNamed(repo, intent.names);
  const twins = intent.push ? refs.map(remoteRefFinder(repo)) : [];
  const mirrors = twins.flatMap((twin) => (typeof twin === 'string' ? [] : (twin.tracking ?? [])));

  await loadForLosses(repo, [...refs, ...mirrors], options);

  return repo.session.repository.readReflogs(intent.names);
}

/** The view must be complete. Planning changes nothing. */
export async function makePlan(
  repo: RepoView,
  intent: Intent,
  options: PlanOptions = {},
): Promise<Plan> {
  const { session } = repo;
  if ('push' in intent && intent.push && intent.kind !== 'undo')
    requireGit(session.repository, 'changing a server');

  switch (intent.kind) {
    case 'delete': {
      const judging = options.skipsJudging
        ? unjudged
        : byLoss(repo, await loadForDeletion(repo, intent, options));

      return { intent, rows: planDelete(intent, repo, judging) };
    }

    case 'clean':
      return {
        intent,
        ...planClean(intent, repo, await loadForDeletion(repo, intent, options)),
      };

    case 'rename':
      await repo.load(
        refsNamed(
          repo,
          intent.renames.map(({ from }) => from),
        ),
        Needs.objects,
        options,
      );

      return { intent, rows: planRename(intent, repo) };

    case 'archive':
    case 'restore':
      await repo.load(refsNamed(repo, intent.names), Needs.objects, options);

      return { intent, rows: planArchive(intent.kind, intent.names, repo) };

    case 'prune':
      return { intent, rows: planPrune(intent.names, repo) };

    case 'track':
      return { intent, rows: planTrack(intent.names, repo) };

    case 'undo': {
      const request = await undoRequestFor(session, intent.id);
      const goal = intent.push ? request.goal : { ...request.goal, pushes: [] };

      return {
        intent,
        rows: await undoRows(repo, { ...request, goal }, options),
        subject: describeEntry(request.entry),
        sparesServers: goal.pushes.length < request.goal.pushes.length,
      };
    }
  }
}
