// When an action applies. Those that begin with "needs" give the reason why it does not.
import { refAtCursor, type ScreenState } from './screen-state.ts';

export const hasMarks = (state: ScreenState) => state.marks.size > 0;
export const hasTarget = (state: ScreenState) => hasMarks(state) || state.list.rows.length > 0;
export const needsRow = (state: ScreenState) =>
  !refAtCursor(state) && 'There is no ref under the cursor.';
export const needsTarget = (state: ScreenState) => !hasMarks(state) && needsRow(state);

/** A query that is wrong or not fully judged shows more than it means, so it marks nothing in bulk. */
export function needsSureList(state: ScreenState): string | false {
  if (state.list.problems.length > 0)
    return `Put the query right first: ${state.list.problems[0]}.`;

  return state.list.isPending ? 'The list is not complete yet.' : needsRow(state);
}
