// What the keys that change something set in motion.
import { hasGlobCharacters } from '../engine/glob.ts';
import { Needs } from '../engine/query/filter.ts';
import { RefsError } from '../model/errors.ts';
import { display } from '../model/printable.ts';
import { displayName, kindOf, type RefName } from '../model/ref.ts';
import { lookUp } from '../model/snapshot.ts';
import { upstreamOf } from '../model/upstream.ts';
import { plural } from '../model/words.ts';
import { branchOf } from '../model/worktree.ts';
import { applyPlan, StalePlanError, type Applied } from '../operations/apply.ts';
import { fetchAndPrune } from '../operations/fetch.ts';
import { chooseUndo, readHistory } from '../operations/history.ts';
import { makePlan } from '../operations/planning.ts';
import { describeApplied } from '../operations/report.ts';
import { saveSetting } from '../operations/save-setting.ts';
import type { Progress } from '../operations/session.ts';
import type { Survey } from '../operations/survey.ts';
import { assertCanSwitch, switchTo } from '../operations/switch.ts';
import { cleanIntent } from '../operations/targets.ts';
import { countRefs } from '../plan/history.ts';
import type { Intent, Plan } from '../plan/plan.ts';
import { mirroredBranch } from '../plan/track.ts';
import { show, tell, type Controls } from './controls.ts';
import { historyDialog } from './dialogs/history.ts';
import { planDialog } from './dialogs/plan.ts';
import { renameDialog } from './dialogs/rename.ts';
import { resultsDialog } from './dialogs/results.ts';
import { keyFor } from './keymap.ts';
import { refAtCursor, targetsOf } from './screen-state.ts';

/** Every change starts from the repository as it is now, not as it was last drawn. */
function withFreshSurvey(
  controls: Controls,
  label: string,
  task: (survey: Survey, progress: Progress) => Promise<void>,
): void {
  controls.work({ label, canCancel: true }, async (progress) =>
    task(await controls.refresh(), progress),
  );
}

function showPlan(controls: Controls, survey: Survey, plan: Plan): void {
  if (plan.rows.length + (plan.aside?.length ?? 0) === 0) {
    show(controls, null);
    tell(
      controls,
      'plain',
      plan.intent.kind === 'clean'
        ? 'Nothing to clean up: no branch has landed.'
        : 'There is nothing to do.',
    );

    return;
  }

  show(
    controls,
    planDialog(plan, {
      replan: propose,
      apply: (_, includeAtRisk) => apply(controls, survey, plan, includeAtRisk),
    }),
  );
}

async function planAndShow(
  controls: Controls,
  survey: Survey,
  intent: Intent,
  progress: Progress,
): Promise<void> {
  const plan = await makePlan(survey, intent, progress);

  progress.signal?.throwIfAborted();
  showPlan(controls, survey, plan);
}

export function propose(controls: Controls, intent: Intent): void {
  withFreshSurvey(controls, 'Checking', (survey, progress) =>
    planAndShow(controls, survey, intent, progress),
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

  // Local changes are quick and run to their end. Only the wait for a server can be cut short.
  controls.work(
    { label: 'Applying', canCancel: plan.rows.some((row) => row.push) },
    async ({ signal, onStatus }) => {
      try {
        const applied = await applyPlan(survey, plan, { includeAtRisk, signal, onStatus, finish });

        controls.record(applied);
        await controls.refresh();
        showOutcome(controls, applied);
      } catch (error) {
        if (!(error instanceof StalePlanError)) throw error;

        showPlan(controls, await controls.refresh(), error.plan);
        tell(
          controls,
          'bad',
          'Refs changed while the plan was open, so nothing was done. This is the new plan.',
        );
      }
    },
  );
}

export function archive(controls: Controls): void {
  const names = targetsOf(controls.state);

  propose(controls, {
    kind: names.every((name) => kindOf(name) === 'archived') ? 'restore' : 'archive',
    names,
  });
}

export function clean(controls: Controls): void {
  withFreshSurvey(controls, 'Checking what has landed', (survey, progress) =>
    planAndShow(controls, survey, cleanIntent(survey, controls.state.query, false), progress),
  );
}

export function undoLast(controls: Controls): void {
  withFreshSurvey(controls, 'Checking', async (survey, progress) => {
    const { id, warnings } = chooseUndo(survey.session);

    if (id === undefined) tell(controls, 'plain', 'There is nothing to undo.');
    else await planAndShow(controls, survey, { kind: 'undo', id, push: true }, progress);
    if (warnings.length > 0) tell(controls, 'bad', warnings.join(' · '));
  });
}

export function openHistory(controls: Controls): void {
  withFreshSurvey(controls, 'Reading the journal', async ({ session }) =>
    show(controls, historyDialog(readHistory(session), propose)),
  );
}

export function openRename(controls: Controls): void {
  const names = targetsOf(controls.state);

  withFreshSurvey(controls, 'Checking', async (survey, progress) => {
    await survey.load(
      names.flatMap((name) => lookUp(survey.snapshot, name) ?? []),
      Needs.objects,
      progress,
    );
    show(controls, renameDialog(names, controls.state, propose));
  });
}

/** The local branch to switch to for a ref; null where one has to be made first. */
function branchFor(name: RefName, { snapshot }: Survey): RefName | null {
  if (kindOf(name) === 'branch') return name;
  if (kindOf(name) !== 'remote')
    throw new RefsError('usage', `${displayName(name)} is not a branch`);

  const twin = mirroredBranch(name, snapshot)?.name;
  const tracking = lookUp(snapshot, name)?.target ?? name;

  return twin && lookUp(snapshot, twin) && upstreamOf(snapshot.config, twin)?.tracking === tracking
    ? twin
    : null;
}

export function switchBranch(controls: Controls): void {
  const { name } = refAtCursor(controls.state)!;

  controls.work({ label: 'Switching', canCancel: false }, async (progress) => {
    const survey = await controls.refresh();
    const branch = branchFor(name, survey);

    assertCanSwitch(survey.session, branch ?? name);
    if (branch === null)
      return planAndShow(controls, survey, { kind: 'track', names: [name] }, progress);

    const isThere = survey.snapshot.worktrees.some(
      (worktree) => worktree.isCurrent && branchOf(worktree) === branch,
    );
    if (!isThere) await switchTo(survey.session, branch);

    await controls.refresh();
    tell(controls, 'good', `${isThere ? 'Already on' : 'Switched to'} ${displayName(branch)}.`);
  });
}

export function fetchRemotes(controls: Controls): void {
  controls.work({ label: 'Fetching', canCancel: true }, async (connection) => {
    const lines: string[] = [];
    const { fetched, failures } = await fetchAndPrune(
      await controls.refresh(),
      connection,
      (applied) => {
        controls.record(applied);
        lines.push(`${describeApplied(applied)}; press ${keyFor(controls.state, 'undo')} to undo.`);
      },
    );

    if (fetched.length > 0) lines.unshift(`Fetched ${fetched.map(display).join(' and ')}.`);
    await controls.refresh();
    tell(controls, failures.length > 0 ? 'bad' : 'good', [...lines, ...failures].join(' '));
  });
}

/** Protection is saved under the full name, so that it cannot reach a tag that is called the same. */
export function toggleProtection(controls: Controls): void {
  const names = targetsOf(controls.state).filter(
    (name) => name.startsWith('refs/') && !hasGlobCharacters(name),
  );

  withFreshSurvey(controls, 'Saving', async ({ session, protection, snapshot }) => {
    const add = names.filter((name) => !protection(name));
    const remove =
      add.length > 0 ? [] : names.filter((name) => snapshot.settings.protect.includes(name));

    if (add.length + remove.length === 0) {
      const reason = names[0] === undefined ? 'root refs are never changed' : protection(names[0]);

      return tell(controls, 'plain', `This protection cannot be lifted here: ${reason}.`);
    }

    await saveSetting(session, 'protect', { add, remove });
    await controls.refresh();

    const changed = [...add, ...remove];
    const subject = changed.length === 1 ? displayName(changed[0]!) : countRefs(changed);
    tell(
      controls,
      'good',
      `${add.length > 0 ? 'Protecting' : 'No longer protecting'} ${subject}, in refs-tui.protect.`,
    );
  });
}
