import { choosesByState } from '../engine/query/term.ts';
import { isRemoteHead, type Ref, type RefName } from '../model/ref.ts';
import { remotesOf } from '../model/upstream.ts';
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

/** A remote's HEAD says which branch is its default, so it is only ever marked by itself. */
function sweep(refs: readonly Ref[]): RefName[] {
  return refs.map(({ name }) => name).filter((name) => !isRemoteHead(name));
}

/** Close matches are taken only where there is no real one. */
export function toggleAll(state: ScreenState): ScreenState {
  const { rows, realCount, query } = state.list;
  const names = sweep(realCount > 0 ? rows.slice(0, realCount) : rows);
  const isByState = choosesByState(query.terms, remotesOf(state.repo.snapshot.config));
  const swept = isByState ? names.filter((name) => !state.marks.has(name)) : [];

  return {
    ...state,
    marks: toggled(state.marks, names),
    marksByState: new Set([...state.marksByState, ...swept]),
    range: null,
  };
}

/** Marks that the program sets, as from a clean-up, were not chosen by name either. */
export function setMarks(state: ScreenState, names: Iterable<RefName>): ScreenState {
  const marks = new Set(names);

  return { ...state, marks, marksByState: marks, range: null };
}

/** Marks from the anchor to the cursor. The range ends if its anchor leaves the list. */
export function followRange(state: ScreenState): ScreenState {
  const { range, list, cursor } = state;
  if (!range) return state;

  const anchor = list.rows.findIndex(({ name }) => name === range.anchor);
  if (anchor < 0) return { ...state, range: null };

  const covered = list.rows.slice(Math.min(anchor, cursor), Math.max(anchor, cursor) + 1);

  return { ...state, marks: new Set([...range.before, ...sweep(covered)]) };
}

export function toggleRange(state: ScreenState): ScreenState {
  const ref = refAtCursor(state);
  if (state.range || !ref) return { ...state, range: null };

  return followRange({ ...state, range: { anchor: ref.name, before: state.marks } });
}

/** Brings what is derived from the marks up to date. */
export function tallyMarks(state: ScreenState, previous: ScreenState): ScreenState {
  const { marks, list } = state;
  if (marks === previous.marks && list.rows === previous.list.rows) return state;

  const shown = marks.size > 0 ? list.rows.filter(({ name }) => marks.has(name)) : [];

  const marksByState = new Set([...state.marksByState].filter((name) => marks.has(name)));

  return { ...state, marksByState, hiddenMarks: marks.size - shown.length };
}
