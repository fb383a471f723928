// Decides what one key, paste or click does. It goes to the open dialog, or else to the list.
import { ACTIONS, whyUnavailable, type ListAction } from './actions.ts';
import { show, tell, type Controls } from './controls.ts';
import type { Dialog } from './dialogs/dialog.ts';
import { textOf, type Input } from './input.ts';
import type { ScreenState } from './screen-state.ts';
import { EDITS, insertText } from './text-field.ts';
import { tabAt } from './view/header.ts';
import { listHeightOf, listStartOf } from './view/layout.ts';

const ROWS_PER_NOTCH = 3;
const GUTTER_COLUMNS = 3;

export function actionFor({ keymap }: ScreenState, input: Input): ListAction | undefined {
  return input.type === 'key'
    ? ACTIONS.find(({ id }) => keymap.get(id)?.includes(input.key))
    : undefined;
}

function click(controls: Controls, column: number, row: number): void {
  const { state } = controls;
  const tab = row === 0 ? tabAt(state, column) : undefined;
  const offset = row - listStartOf(state);
  const index = state.top + offset;

  if (tab !== undefined) controls.dispatch({ type: 'tab', index: tab });
  if (offset < 0 || offset >= listHeightOf(state) || index >= state.list.rows.length) return;

  controls.dispatch({ type: 'move', by: index - state.cursor });
  if (column < GUTTER_COLUMNS) controls.dispatch({ type: 'mark one' });
}

function toList(controls: Controls, input: Input): void {
  if (input.type === 'wheel')
    controls.dispatch({ type: 'move', by: input.direction * ROWS_PER_NOTCH });
  if (input.type === 'click') click(controls, input.column, input.row);

  const action = actionFor(controls.state, input);
  const objection = action && whyUnavailable(action, controls.state);

  if (!objection) return action?.run(controls);

  // The keys behind a refused one counted on it: after a refused `a`, `d` would mean another ref.
  controls.dropWaitingKeys();
  tell(controls, 'plain', objection);
}

function toDialog(controls: Controls, dialog: Dialog, input: Input): void {
  const { state } = controls;
  const key = input.type === 'key' ? input.key : '';
  const text = textOf(input);
  const binding = dialog.bindings(state).find(({ keys }) => keys.includes(key));
  const edit = EDITS.find(({ keys }) => keys.includes(key))?.edit;

  if (binding) return binding.run(controls);
  if (dialog.input && text !== undefined)
    return dialog.input.change(controls, insertText(dialog.input.field, text));
  if (dialog.input && edit) return dialog.input.change(controls, edit(dialog.input.field));
  if (key === 'escape' || (dialog.panel && actionFor(state, input)?.id === 'quit'))
    return show(controls, null);

  const by =
    input.type === 'wheel'
      ? input.direction * ROWS_PER_NOTCH
      : actionFor(state, input)?.distance?.(state);
  if (by !== undefined) controls.dispatch({ type: dialog.panel ? 'scroll' : 'move', by });
  if (input.type === 'click' && !dialog.panel) click(controls, input.column, input.row);
}

export function routeInput(controls: Controls, input: Input): void {
  const { dialog, notice } = controls.state;

  if (notice) controls.dispatch({ type: 'set', values: { notice: null } });
  if (dialog) toDialog(controls, dialog, input);
  else toList(controls, input);
}
