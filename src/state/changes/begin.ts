// The keys that lead to a plan, straight away or through a dialog.
import { Needs } from '../../engine/query/filter.ts';
import { kindOf } from '../../model/ref.ts';
import { lookUp } from '../../model/snapshot.ts';
import { chooseUndo, readHistory } from '../../operations/history.ts';
import { cleanIntent } from '../../operations/targets.ts';
import { asSentence } from '../../model/words.ts';
import { whyUnmovable } from '../../plan/blocks.ts';
import { show, tell, type Controls } from '../controls.ts';
import { historyDialog } from '../dialogs/history.ts';
import { renameDialog } from '../dialogs/rename.ts';
import { targetsOf } from '../screen-state.ts';
import { planAndShow, propose, withFreshSurvey } from './propose.ts';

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
    if (warnings.length > 0) tell(controls, 'bad', warnings.map(asSentence).join('\n'));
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
    const blocks = names.map((name) => whyUnmovable(name, survey.snapshot, survey.protection));
    if (blocks.every(Boolean)) return tell(controls, 'plain', `Cannot rename: ${blocks[0]}.`);

    await survey.load(
      names.flatMap((name) => lookUp(survey.snapshot, name) ?? []),
      Needs.objects,
      progress,
    );
    show(controls, renameDialog(names, controls.state, propose));
  });
}
