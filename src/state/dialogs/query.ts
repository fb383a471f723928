import { completeTerm } from '../../engine/query/complete.ts';
import { show, tell, type Controls, type DialogKeys } from '../controls.ts';
import { goElsewhere, offerKeysInField } from '../elsewhere.ts';
import { fieldWith, insertable, textIn, type FieldState } from '../input/text-field.ts';
import type { ScreenState } from '../screen-state.ts';
import type { QueryDialog } from './dialog.ts';

export function queryDialog(text: string): QueryDialog {
  return { kind: 'query', field: fieldWith(text), recall: { steps: 0, draft: text } };
}

export function editQuery(
  controls: Controls,
  field: FieldState,
  recall = { steps: 0, draft: textIn(field) },
): void {
  const text = textIn(field);

  show(controls, { kind: 'query', field, recall });
  if (text !== controls.state.query.text) controls.dispatch({ type: 'query', changes: { text } });
}

/** A paste into the list is a new search, so that its letters never act as keys. */
export function searchFor(controls: Controls, pasted: string): void {
  const text = insertable(pasted.trim(), fieldWith(''));

  if (text !== '') editQuery(controls, fieldWith(text));
}

export function keepQuery(controls: Controls): void {
  controls.dispatch({ type: 'keep query' });
  show(controls, null);
}

function clearQuery(controls: Controls): void {
  editQuery(controls, fieldWith(''));
  show(controls, null);
}

function complete(controls: Controls, field: FieldState): void {
  const { repo } = controls.state;
  const { completed, choices } = completeTerm(field.before, repo.snapshot, repo.allChangedPaths());

  editQuery(controls, { ...field, before: completed });
  if (choices.length > 1) tell(controls, 'plain', choices.join('  '));
}

function goBack(controls: Controls, { recall }: QueryDialog, by: number): void {
  const { pastQueries } = controls.state;
  const steps = Math.max(0, Math.min(recall.steps + by, pastQueries.length));
  const text = steps === 0 ? recall.draft : pastQueries.at(-steps)!;

  editQuery(controls, fieldWith(text), { ...recall, steps });
}

export function queryKeys(dialog: QueryDialog, state: ScreenState): DialogKeys {
  const hasPast = state.pastQueries.length > 0;
  const isRecalling = dialog.recall.steps > 0;

  // The arrows move in the list, except where there is nothing yet to move through.
  const upRecalls = hasPast && (isRecalling || textIn(dialog.field) === '');

  return {
    submitHint: 'keep',
    escapeHint: 'clear',
    bindings: [
      { keys: ['escape'], run: clearQuery },
      { keys: ['tab'], hint: 'complete', run: (controls) => complete(controls, dialog.field) },
      {
        keys: upRecalls ? ['up', 'ctrl-p'] : ['ctrl-p'],
        hint: hasPast ? 'earlier queries' : undefined,
        run: (controls) => goBack(controls, dialog, 1),
      },
      {
        keys: isRecalling ? ['down', 'ctrl-n'] : ['ctrl-n'],
        run: (controls) => goBack(controls, dialog, -1),
      },
      { keys: offerKeysInField(state), run: goElsewhere },
    ],
  };
}
