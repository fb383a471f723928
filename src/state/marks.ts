import { choosesByState, type Term } from '../engine/query/term.ts';
import {
  countByFolder,
  isFolder,
  withoutRemoteHeads,
  type Folder,
} from '../engine/tree/folders.ts';
import type { Ref, RefName } from '../model/ref.ts';
import { remotesOf } from '../model/upstream.ts';
import {
  folderAtCursor,
  linesOf,
  namesAtCursor,
  namesInFolders,
  type ScreenState,
} from './screen-state.ts';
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

/** Whether the query, with these further terms, chooses only by state. */
function isByState({ list, repo }: ScreenState, ...more: Term[]): boolean {
  return choosesByState([...more, ...list.query.terms], remotesOf(repo.snapshot.config));
}

/** A folder chooses as its glob would: `release/` by name, but `origin/` with `is:landed` by state. */
function namesByStateIn(state: ScreenState, folders: readonly Folder[]): RefName[] {
  const unnamed = folders.filter(({ name }) =>
    isByState(state, { kind: 'glob', globs: [`${name}*`], negated: false }),
  );

  return namesInFolders(state.list, unnamed);
}

function namesByStateAtCursor(state: ScreenState): RefName[] {
  const folder = folderAtCursor(state);

  return folder ? namesByStateIn(state, [folder]) : [];
}

/** Those of an action's targets that were not chosen by name. */
export function targetsByState(state: ScreenState): RefName[] {
  return state.marks.size > 0 ? [...state.marksByState] : namesByStateAtCursor(state);
}

/** Adds these to the marks that were chosen by state. A ref that is marked by name stays so. */
function withSwept({ marks, marksByState }: ScreenState, names: readonly RefName[]): Set<RefName> {
  return new Set([...marksByState, ...names.filter((name) => !marks.has(name))]);
}

export function toggleMark(state: ScreenState): ScreenState {
  return {
    ...state,
    marks: toggled(state.marks, namesAtCursor(state)),
    marksByState: withSwept(state, namesByStateAtCursor(state)),
  };
}

function sweep(refs: readonly Ref[]): RefName[] {
  return withoutRemoteHeads(refs).map(({ name }) => name);
}

/** Close matches are taken only where there is no real one. */
export function toggleAll(state: ScreenState): ScreenState {
  const { rows, realCount } = state.list;
  const names = sweep(realCount > 0 ? rows.slice(0, realCount) : rows);

  return {
    ...state,
    marks: toggled(state.marks, names),
    marksByState: withSwept(state, isByState(state) ? names : []),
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

  return { ...state, marks, marksByState: withSwept(state, namesByStateIn(state, folded)) };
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
  const inFolders = list.tree ? withoutRemoteHeads(shown).filter((ref) => !close.has(ref)) : [];

  return {
    ...state,
    marksByState,
    marksByFolder: countByFolder(inFolders),
    hiddenMarks: marks.size - shown.length,
  };
}
