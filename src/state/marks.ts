import { choosesByState } from '../engine/query/term.ts';
import { countByFolder, isFolder, sweepable } from '../engine/tree/folders.ts';
import type { Ref, RefName } from '../model/ref.ts';
import { remotesOf } from '../model/upstream.ts';
import { linesOf, namesAtCursor, namesInFolders, type ScreenState } from './screen-state.ts';
import { foldedIn } from './tree.ts';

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

/** A folder is a choice by name, as its glob would be, whatever the query. */
export function toggleMark(state: ScreenState): ScreenState {
  return { ...state, marks: toggled(state.marks, namesAtCursor(state)) };
}

function sweep(refs: readonly Ref[]): RefName[] {
  return sweepable(refs).map(({ name }) => name);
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

  const lines = linesOf(list);
  const anchor = lines.findIndex(({ name }) => name === range.anchor);
  if (anchor < 0) return { ...state, range: null };

  const covered = lines.slice(Math.min(anchor, cursor), Math.max(anchor, cursor) + 1);
  const refs = covered.filter((line): line is Ref => !isFolder(line));

  // Of an open folder, the range takes only the lines that it covers.
  const folded = covered.filter(isFolder).filter(({ name }) => foldedIn(state).has(name));
  const marks = new Set([...range.before, ...sweep(refs), ...namesInFolders(list, folded)]);

  return { ...state, marks };
}

export function toggleRange(state: ScreenState): ScreenState {
  const line = linesOf(state.list)[state.cursor];
  if (state.range || !line) return { ...state, range: null };

  return followRange({ ...state, range: { anchor: line.name, before: state.marks } });
}

/** Brings what is derived from the marks up to date. */
export function tallyMarks(state: ScreenState, previous: ScreenState): ScreenState {
  const { marks, list } = state;
  const isSameList = list.rows === previous.list.rows && !list.tree === !previous.list.tree;
  if (marks === previous.marks && isSameList) return state;

  const shown = marks.size > 0 ? list.rows.filter(({ name }) => marks.has(name)) : [];

  const marksByState = new Set([...state.marksByState].filter((name) => marks.has(name)));

  const close = new Set(list.rows.slice(list.realCount));
  const inFolders = list.tree ? sweepable(shown).filter((ref) => !close.has(ref)) : [];

  return {
    ...state,
    marksByState,
    marksByFolder: countByFolder(inFolders),
    hiddenMarks: marks.size - shown.length,
  };
}
