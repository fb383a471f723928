import { completeTerm } from '../../engine/query/complete.ts';
import { show, tell, type Controls } from '../controls.ts';
import { fieldWith, textIn, type TextField } from '../text-field.ts';
import type { Dialog } from './dialog.ts';

/** While going through past queries: how far back, and what had been typed before. */
interface Recall {
  readonly steps: number;
  readonly draft: string;
}

function edit(controls: Controls, field: TextField, recall?: Recall): void {
  show(controls, queryDialog(field, recall));
  if (textIn(field) !== controls.state.query.text)
    controls.dispatch({ type: 'query', changes: { text: textIn(field) } });
}

export function queryDialog(
  field: TextField,
  recall: Recall = { steps: 0, draft: textIn(field) },
): Dialog {
  const goBack = (by: number) => (controls: Controls) => {
    const { pastQueries } = controls.state;
    const steps = Math.max(0, Math.min(recall.steps + by, pastQueries.length));

    edit(controls, fieldWith(steps === 0 ? recall.draft : pastQueries.at(-steps)!), {
      ...recall,
      steps,
    });
  };

  function complete(controls: Controls): void {
    const { completed, choices } = completeTerm(field.before, controls.state.repo.snapshot);

    edit(controls, { ...field, before: completed });
    if (choices.length > 1) tell(controls, 'plain', choices.join('  '));
  }

  function keep(controls: Controls): void {
    controls.dispatch({ type: 'keep query' });
    show(controls, null);
  }

  function clear(controls: Controls): void {
    edit(controls, fieldWith(''));
    show(controls, null);
  }

  return {
    input: { field, change: edit },
    escapeHint: 'clear',

    // The arrows move in the list, except where there is nothing yet to move through.
    bindings: ({ pastQueries }) => [
      { keys: ['enter'], hint: 'keep', run: keep },
      { keys: ['escape'], run: clear },
      { keys: ['tab'], hint: 'complete', run: complete },
      {
        keys:
          pastQueries.length > 0 && (textIn(field) === '' || recall.steps > 0)
            ? ['up', 'ctrl-p']
            : ['ctrl-p'],
        hint: pastQueries.length > 0 ? 'earlier queries' : undefined,
        run: goBack(1),
      },
      { keys: recall.steps > 0 ? ['down', 'ctrl-n'] : ['ctrl-n'], run: goBack(-1) },
    ],
  };
}
