import type { RefName } from '../model/ref.ts';
import { refAtCursor, type ScreenState } from './screen-state.ts';

/** Marks all the names, or unmarks them if all are marked. */
function toggled(marks: ReadonlySet<RefName>, names: readonly RefName[]): Set<RefName> {
  const next = new Set(marks);
  const allMarked = names.every((name) => marks.has(name));

  for (const name of names) {
    if (allMarked) next.delete(name);
    else next.add(name);
  }

  return next;
}

export function toggleMark(state: ScreenState): ScreenState {
  const ref = refAtCursor(state);

  return ref ? { ...state, marks: toggled(state.marks, [ref.name]) } : state;
}

/** Close matches are taken only where there is no real one. */
export function toggleAll(state: ScreenState): ScreenState {
  const { rows, realCount } = state.list;
  const names = (realCount > 0 ? rows.slice(0, realCount) : rows).map(({ name }) => name);

  return { ...state, marks: toggled(state.marks, names), range: null };
}

/** Marks from the anchor to the cursor. The range ends if its anchor leaves the list. */
export function followRange(state: ScreenState): ScreenState {
  const { range, list, cursor } = state;
  if (!range) return state;

  const anchor = list.rows.findIndex(({ name }) => name === range.anchor);
  if (anchor < 0) return { ...state, range: null };

  const marks = new Set(range.before);
  for (const { name } of list.rows.slice(Math.min(anchor, cursor), Math.max(anchor, cursor) + 1))
    marks.add(name);

  return { ...state, marks };
}

export function toggleRange(state: ScreenState): ScreenState {
  const ref = refAtCursor(state);
  if (state.range || !ref) return { ...state, range: null };

  return followRange({ ...state, range: { anchor: ref.name, before: state.marks } });
}

export function countHiddenMarks(state: ScreenState, previous: ScreenState): ScreenState {
  const { marks, list } = state;
  if (marks === previous.marks && list.rows === previous.list.rows) return state;

  const shown = marks.size > 0 ? list.rows.filter(({ name }) => marks.has(name)) : [];

  return { ...state, hiddenMarks: marks.size - shown.length };
}
