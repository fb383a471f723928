// What Esc, Enter and the key for copying do in the list.
import { kindOf, shortName } from '../../model/ref.ts';
import { display } from '../../text/printable.ts';
import { plural } from '../../text/words.ts';
import { show, tell, type Controls } from '../controls.ts';
import { folderAtCursor, refAtCursor, targetsOf, type ScreenState } from '../screen-state.ts';

function stopLoading(controls: Controls): void {
  controls.stopLoading();
  tell(controls, 'plain', 'Stopped. Loading goes on when the query or a ref changes.');
}

export function back(controls: Controls): void {
  const { range, query, activity, purpose, marks } = controls.state;

  if (range) controls.dispatch({ type: 'drop range' });
  else if (query.text !== '') controls.dispatch({ type: 'query', changes: { text: '' } });
  else if (purpose === 'pick') controls.host.end({ reason: 'quit' });
  else if (activity) stopLoading(controls);
  else if (marks.size > 0) controls.dispatch({ type: 'set marks', names: [] });
}

export function backHint({ range, query, activity, purpose, marks }: ScreenState): string | false {
  if (range) return 'drop range';
  if (query.text !== '') return 'clear query';
  if (purpose === 'pick') return 'cancel';

  return marks.size > 0 && !activity && 'unmark';
}

export function copyNames(controls: Controls): void {
  const names = targetsOf(controls.state).map((name) =>
    ['branch', 'remote', 'tag'].includes(kindOf(name)) ? shortName(name) : name,
  );

  controls.host.copy(names.join('\n'));
  tell(
    controls,
    'good',
    `Sent ${names.length === 1 ? display(names[0]!) : plural(names.length, 'name')} to the terminal's clipboard.`,
  );
}

export function open(controls: Controls): void {
  const { state } = controls;
  const picksMarks = state.purpose === 'pick' && state.marks.size > 0;

  if (folderAtCursor(state) && !picksMarks) controls.dispatch({ type: 'toggle fold' });
  else if (state.purpose === 'pick')
    controls.host.end({ reason: 'picked', names: targetsOf(state) });
  else show(controls, { kind: 'details', ref: refAtCursor(state)! });
}
