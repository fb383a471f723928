// From an intent to a plan on the screen, and from a confirmed plan to its outcome.
import { applyPlan, StalePlanError, type Applied } from '../../apply/apply-plan.ts';
import { makePlan } from '../../apply/make-plan.ts';
import { describeApplied } from '../../apply/report.ts';
import { switchTo } from '../../apply/switch.ts';
import type { RepoView } from '../../load/repo-view.ts';
import { isAbort } from '../../model/errors.ts';
import type { Progress } from '../../model/progress.ts';
import type { Intent } from '../../plan/intent.ts';
import { isEmptyPlan, type Plan } from '../../plan/plan.ts';
import { whyEmpty } from '../../plan/wording.ts';
import { asSentence, plural } from '../../text/words.ts';
import { show, tell, type Controls } from '../controls.ts';
import type { Dialog } from '../dialogs/dialog.ts';
import { planDialog } from '../dialogs/plan.ts';
import { resultsDialog } from '../dialogs/results.ts';
import { keyFor } from '../keymap.ts';

/** Every change starts from the repository as it is now, not as it was last drawn. */
export function withFreshRepo(
  controls: Controls,
  label: string,
  task: (repo: RepoView, progress: Progress) => Promise<void>,
): void {
  controls.work({ label, canCancel: true, opensDialog: true }, async (progress) => {
    const repo = await controls.refresh();

    progress.signal?.throwIfAborted();
    await task(repo, progress);
  });
}

function closeWith(controls: Controls, text: string): void {
  show(controls, null);
  tell(controls, 'plain', text);
}

function showPlan(controls: Controls, repo: RepoView, plan: Plan, back?: Dialog): void {
  if (isEmptyPlan(plan)) return closeWith(controls, asSentence(whyEmpty(plan)));

  show(
    controls,
    planDialog(plan, {
      back,
      replan: (_, intent) => propose(controls, intent, back),
      apply: (_, includeAtRisk) => apply(controls, repo, plan, includeAtRisk),
    }),
  );
}

export async function planAndShow(
  controls: Controls,
  repo: RepoView,
  intent: Intent,
  progress: Progress,
  back?: Dialog,
): Promise<void> {
  const plan = await makePlan(repo, intent, progress);

  progress.signal?.throwIfAborted();
  showPlan(controls, repo, plan, back);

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
  withFreshRepo(controls, 'Checking', (repo, progress) =>
    planAndShow(controls, repo, intent, progress, back),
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

function apply(controls: Controls, repo: RepoView, plan: Plan, includeAtRisk: boolean): void {
  const newBranch = plan.intent.kind === 'track' ? plan.rows[0]?.newName : undefined;
  const finish = newBranch === undefined ? undefined : () => switchTo(repo.session, newBranch);

  controls.work({ label: 'Applying', canCancel: true }, async (progress) => {
    try {
      const applied = await applyPlan(repo, plan, { ...progress, includeAtRisk, finish });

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
