// The keys that lead to a plan, straight away or through a dialog.
import { Needs } from '../../engine/query/filter.ts';
import { cleanIntent } from '../../load/targets.ts';
import { kindOf } from '../../model/ref.ts';
import { lookUp } from '../../model/snapshot.ts';
import { whyUnmovable } from '../../plan/blocks.ts';
import { asSentence } from '../../text/words.ts';
import { chooseUndo, readHistory } from '../../undo/operation-log.ts';
import { show, tell, type Controls } from '../controls.ts';
import { historyDialog } from '../dialogs/history.ts';
import { renameDialog } from '../dialogs/rename.ts';
import { targetsOf } from '../screen-state.ts';
import { planAndShow, propose, withFreshRepo } from './propose.ts';

export function archive(controls: Controls): void {
  const names = targetsOf(controls.state);

  propose(controls, {
    kind: names.every((name) => kindOf(name) === 'archived') ? 'restore' : 'archive',
    names,
  });
}

export function clean(controls: Controls): void {
  withFreshRepo(controls, 'Checking what has landed', (repo, progress) =>
    planAndShow(controls, repo, cleanIntent(repo, controls.state.query, false), progress),
  );
}

export function undoLast(controls: Controls): void {
  withFreshRepo(controls, 'Checking', async (repo, progress) => {
    const { id, warnings } = chooseUndo(repo.session);

    if (id === undefined) tell(controls, 'plain', 'There is nothing to undo.');
    else await planAndShow(controls, repo, { kind: 'undo', id, push: true }, progress);
    if (warnings.length > 0) tell(controls, 'bad', warnings.map(asSentence).join('\n'));
  });
}

export function openHistory(controls: Controls): void {
  withFreshRepo(controls, 'Reading the journal', async ({ session }) =>
    show(controls, historyDialog(readHistory(session), propose)),
  );
}

export function openRename(controls: Controls): void {
  const names = targetsOf(controls.state);

  withFreshRepo(controls, 'Checking', async (repo, progress) => {
    const blocks = names.map((name) => whyUnmovable(name, repo.snapshot, repo.protection));
    if (blocks.every(Boolean)) return tell(controls, 'plain', `Cannot rename: ${blocks[0]}.`);

    await repo.load(
      names.flatMap((name) => lookUp(repo.snapshot, name) ?? []),
      Needs.objects,
      progress,
    );
    show(controls, renameDialog(names, controls.state, propose));
  });
}
