// Loads what each kind of plan needs, and hands it to the pure planner.
import { Needs } from '../engine/query/filter.ts';
import { isAbort } from '../model/errors.ts';
import type { Ref, RefName } from '../model/ref.ts';
import { lookUp } from '../model/snapshot.ts';
import { planArchive } from '../plan/archive.ts';
import { planClean } from '../plan/clean.ts';
import { byLoss, planDelete, planPrune, unjudged } from '../plan/delete.ts';
import { describeEntry } from '../plan/history.ts';
import type { Intent, Plan } from '../plan/plan.ts';
import { planRename } from '../plan/rename.ts';
import { twinFinder } from '../plan/server-twin.ts';
import { planTrack } from '../plan/track.ts';
import { planUndo } from '../plan/undo.ts';
import type { UndoRequest } from '../plan/undo-goal.ts';
import { removedBy, withLosses } from '../plan/undo-losses.ts';
import { requireGit } from '../repo/repository.ts';
import { undoRequestFor } from './history.ts';
import type { Progress } from './session.ts';
import type { Survey } from './survey.ts';

export interface PlanOptions extends Progress {
  /** Do not find out what a delete would lose, so that every ref is at risk. For when all go anyway. */
  readonly skipsJudging?: boolean;
}

function refsNamed(survey: Survey, names: readonly RefName[]): Ref[] {
  return names.flatMap((name) => lookUp(survey.snapshot, name) ?? []);
}

async function loadForLosses(survey: Survey, refs: readonly Ref[], options: PlanOptions) {
  try {
    await survey.load([...survey.snapshot.refs, ...refs], Needs.graph, options);
    await survey.load(refs, Needs.verdicts, options);
  } catch (error) {
    // Where history cannot be read, the plan puts each ref at risk and says so.
    if (isAbort(error)) throw error;
  }
}

async function undoRows(survey: Survey, request: UndoRequest, options: PlanOptions) {
  const rows = planUndo(request, survey);
  const refs = rows.flatMap((row) => removedBy(row, survey.snapshot) ?? []);
  if (refs.length === 0) return rows;

  await loadForLosses(survey, refs, options);

  return withLosses(rows, request.confirmed, survey);
}

async function loadForDeletion(
  survey: Survey,
  intent: Intent & { kind: 'delete' | 'clean' },
  options: PlanOptions,
) {
  const refs = refsNamed(survey, intent.names);
  const twins = intent.push ? refs.map(twinFinder(survey)) : [];
  const mirrors = twins.flatMap((twin) => (typeof twin === 'string' ? [] : (twin.tracking ?? [])));

  await loadForLosses(survey, [...refs, ...mirrors], options);

  return survey.session.repository.readReflogs(intent.names);
}

/** The survey must be complete. Planning changes nothing. */
export async function makePlan(
  survey: Survey,
  intent: Intent,
  options: PlanOptions = {},
): Promise<Plan> {
  const { session } = survey;
  if ('push' in intent && intent.push && intent.kind !== 'undo')
    requireGit(session.repository, 'changing a server');

  switch (intent.kind) {
    case 'delete': {
      const judging = options.skipsJudging
        ? unjudged
        : byLoss(survey, await loadForDeletion(survey, intent, options));

      return { intent, rows: planDelete(intent, survey, judging) };
    }

    case 'clean':
      return {
        intent,
        ...planClean(intent, survey, await loadForDeletion(survey, intent, options)),
      };

    case 'rename':
      await survey.load(
        refsNamed(
          survey,
          intent.renames.map(({ from }) => from),
        ),
        Needs.objects,
        options,
      );

      return { intent, rows: planRename(intent, survey) };

    case 'archive':
    case 'restore':
      await survey.load(refsNamed(survey, intent.names), Needs.objects, options);

      return { intent, rows: planArchive(intent.kind, intent.names, survey) };

    case 'prune':
      return { intent, rows: planPrune(intent.names, survey) };

    case 'track':
      return { intent, rows: planTrack(intent.names, survey) };

    case 'undo': {
      const request = await undoRequestFor(session, intent.id);
      const goal = intent.push ? request.goal : { ...request.goal, pushes: [] };

      return {
        intent,
        rows: await undoRows(survey, { ...request, goal }, options),
        subject: describeEntry(request.entry),
        sparesServers: goal.pushes.length < request.goal.pushes.length,
      };
    }
  }
}
