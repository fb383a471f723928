// From an intent to a plan on the screen, and from a confirmed plan to its outcome.
import { isAbort } from '../../model/errors.ts';
import { asSentence, plural } from '../../model/words.ts';
import { applyPlan, StalePlanError, type Applied } from '../../operations/apply.ts';
import { makePlan } from '../../operations/planning.ts';
import { describeApplied } from '../../operations/report.ts';
import type { Progress } from '../../operations/session.ts';
import type { Survey } from '../../operations/survey.ts';
import { switchTo } from '../../operations/switch.ts';
import { isEmptyPlan, type Intent, type Plan } from '../../plan/plan.ts';
import { whyEmpty } from '../../plan/wording.ts';
import { show, tell, type Controls } from '../controls.ts';
import type { Dialog } from '../dialogs/dialog.ts';
import { planDialog } from '../dialogs/plan.ts';
import { resultsDialog } from '../dialogs/results.ts';
import { keyFor } from '../keymap.ts';

/** Every change starts from the repository as it is now, not as it was last drawn. */
export function withFreshSurvey(
  controls: Controls,
  label: string,
  task: (survey: Survey, progress: Progress) => Promise<void>,
): void {
  controls.work({ label, canCancel: true, opensDialog: true }, async (progress) => {
    const survey = await controls.refresh();

    progress.signal?.throwIfAborted();
    await task(survey, progress);
  });
}

function closeWith(controls: Controls, text: string): void {
  show(controls, null);
  tell(controls, 'plain', text);
}

function showPlan(controls: Controls, survey: Survey, plan: Plan, back?: Dialog): void {
  if (isEmptyPlan(plan)) return closeWith(controls, asSentence(whyEmpty(plan)));

  show(
    controls,
    planDialog(plan, {
      back,
      replan: (_, intent) => propose(controls, intent, back),
      apply: (_, includeAtRisk) => apply(controls, survey, plan, includeAtRisk),
    }),
  );
}

export async function planAndShow(
  controls: Controls,
  survey: Survey,
  intent: Intent,
  progress: Progress,
  back?: Dialog,
): Promise<void> {
  const plan = await makePlan(survey, intent, progress);

  progress.signal?.throwIfAborted();
  showPlan(controls, survey, plan, back);

  // Undoing again would only meet the same operation.
  if (
    intent.kind === 'undo' &&
    plan.rows.length > 0 &&
    plan.rows.every(({ group }) => group === 'blocked')
  ) {
    tell(
      controls,
      'plain',
      `To undo an earlier operation, choose it in the history (${keyFor(controls.state, 'history')}).`,
    );
  }
}

/** `back` is the dialog that cancelling the plan returns to. */
export function propose(controls: Controls, intent: Intent, back?: Dialog): void {
  withFreshSurvey(controls, 'Checking', (survey, progress) =>
    planAndShow(controls, survey, intent, progress, back),
  );
}

function showOutcome(controls: Controls, applied: Applied): void {
  const { results, plan, id } = applied;
  const skipped = results.filter(({ status }) => status === 'skipped').length;
  const isSurprising = results.some(
    ({ status, remark }) => status !== 'skipped' && remark !== null,
  );
  const summary = [
    id === null ? 'Nothing was changed.' : `${describeApplied(applied)}.`,
    skipped > 0 && `Skipped ${plural(skipped, 'ref')}.`,
    id !== null &&
      plan.intent.kind !== 'undo' &&
      plan.intent.kind !== 'track' &&
      `Press ${keyFor(controls.state, 'undo')} to undo.`,
  ]
    .filter(Boolean)
    .join(' ');

  show(controls, isSurprising ? resultsDialog(summary, results) : null);
  if (!isSurprising) tell(controls, 'good', summary);
}

function apply(controls: Controls, survey: Survey, plan: Plan, includeAtRisk: boolean): void {
  const newBranch = plan.intent.kind === 'track' ? plan.rows[0]?.newName : undefined;
  const finish = newBranch === undefined ? undefined : () => switchTo(survey.session, newBranch);

  controls.work({ label: 'Applying', canCancel: true }, async (progress) => {
    try {
      const applied = await applyPlan(survey, plan, { ...progress, includeAtRisk, finish });

      controls.record(applied);
      await controls.refresh();
      showOutcome(controls, applied);
    } catch (error) {
      // A push that is cut short is no plain cancellation: it has an error of its own.
      if (isAbort(error)) return closeWith(controls, 'Cancelled. Nothing was changed.');
      if (!(error instanceof StalePlanError)) throw error;

      showPlan(controls, await controls.refresh(), error.plan);
      tell(
        controls,
        'bad',
        'Refs changed while the plan was open, so nothing was done. This is the new plan.',
      );
    }
  });
}
