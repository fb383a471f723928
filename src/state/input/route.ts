// Decides what one key, paste or click does. It goes to the open dialog, or else to the list.
import { ACTIONS, whyUnavailable } from '../actions.ts';
import type { ListAction } from '../actions/list-action.ts';
import { show, tell, type Controls } from '../controls.ts';
import { hasField, isPanel, planOf, type Dialog } from '../dialogs/dialog.ts';
import { keysOf } from '../dialogs/keys.ts';
import { searchFor } from '../dialogs/query.ts';
import type { ScreenState } from '../screen-state.ts';
import { keyOf, textOf, type Input } from './input.ts';
import { editFor } from './text-field.ts';

const ROWS_PER_NOTCH = 3;

export function actionFor({ keymap }: ScreenState, input: Input): ListAction | undefined {
  return input.type === 'key'
    ? ACTIONS.find(({ id }) => keymap.get(id)?.includes(input.key))
    : undefined;
}

function distanceOf(state: ScreenState, input: Input): number | undefined {
  if (input.type === 'wheel') return input.direction * ROWS_PER_NOTCH;

  return actionFor(state, input)?.distance?.(state);
}

function isForField(input: Input): boolean {
  const key = keyOf(input);

  return key === 'enter' || textOf(input) !== undefined || editFor(key) !== undefined;
}

function toList(controls: Controls, input: Input): void {
  const { state } = controls;
  if (input.type === 'paste') return searchFor(controls, input.text);
  if (input.type === 'wheel')
    return controls.dispatch({ type: 'move', by: input.direction * ROWS_PER_NOTCH });

  const action = actionFor(state, input);
  const objection = action && whyUnavailable(action, state);
  if (!objection) return action?.run(controls);

  // Keys typed after a refused one are dropped: after a refused `a`, `d` would mean another ref.
  controls.dropWaitingKeys();
  tell(controls, 'plain', objection);
}

/** Work that was waiting for an answer from the dialog ends with it. */
function close(controls: Controls): void {
  if (planOf(controls.state.dialog)) controls.answer({ kind: 'cancel' });
  show(controls, null);
}

function toDialog(controls: Controls, dialog: Dialog, input: Input): void {
  const { state } = controls;
  const key = keyOf(input) ?? '';

  const binding = keysOf(dialog, state).bindings.find(({ keys }) => keys.includes(key));
  if (binding) return binding.run(controls);
  if (hasField(dialog) && isForField(input)) return controls.sendToView(input);

  const closes = key === 'escape' || (isPanel(dialog) && actionFor(state, input)?.id === 'quit');
  if (closes) return close(controls);

  const by = distanceOf(state, input);
  if (by === undefined) return;

  if (isPanel(dialog)) controls.sendToView({ type: 'scroll', by });
  else controls.dispatch({ type: 'move', by });
}

export function routeInput(controls: Controls, input: Input): void {
  const { dialog, notice } = controls.state;

  // A click goes first, because taking the notice away may move the row that it was aimed at.
  if (input.type === 'click') controls.sendToView(input);
  if (notice) controls.dispatch({ type: 'set', values: { notice: null } });

  if (dialog) toDialog(controls, dialog, input);
  else toList(controls, input);
}
