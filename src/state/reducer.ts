import type { Query } from '../engine/query/query.ts';
import type { RefName } from '../model/ref.ts';
import { lookUp } from '../model/snapshot.ts';
import { isPanel, type Dialog } from './dialogs/dialog.ts';
import { tallyMarks, followRange, setMarks, toggleAll, toggleMark, toggleRange } from './marks.ts';
import {
  openTabOf,
  refAtCursor,
  linesOf,
  tabsOf,
  type List,
  type ScreenRepo,
  type ScreenState,
} from './screen-state.ts';
import { forNewSearch, reduceTree, type TreeEvent } from './tree.ts';

/** The parts of the state that are simply replaced. */
type Plain = Pick<
  ScreenState,
  | 'size'
  | 'listHeight'
  | 'keymap'
  | 'notice'
  | 'busy'
  | 'activity'
  | 'showsPreview'
  | 'details'
  | 'patch'
  | 'problems'
  | 'formatted'
  | 'elsewhere'
>;

export type Event =
  | TreeEvent
  | { readonly type: 'set'; readonly values: Partial<Plain> }
  | { readonly type: 'list'; readonly list: List; readonly repo: ScreenRepo }
  | { readonly type: 'query'; readonly changes: Partial<Query> }
  | { readonly type: 'keep query' }
  | { readonly type: 'tab'; readonly index: number }
  | { readonly type: 'move'; readonly by: number }
  | { readonly type: 'mark one' | 'mark all' | 'mark range' | 'drop range' }
  | { readonly type: 'set marks'; readonly names: Iterable<RefName> }
  | { readonly type: 'dialog'; readonly dialog: Dialog | null; readonly position?: number }
  | { readonly type: 'scroll'; readonly by: number; readonly last: number };

type Named = { readonly name: string };

const MOST_PAST_QUERIES = 100;

/** How far from the cursor a row that is still listed is looked for. */
const NEARBY = 2000;

function clamp(value: number, highest: number): number {
  return Math.max(0, Math.min(value, highest));
}

/** In a tree, a search starts on its best match and not on the folder above that. */
function startOf({ tree, rows }: List, { query }: ScreenState): number {
  return tree && query.text.trim() !== '' ? Math.max(0, tree.lines.indexOf(rows[0]!)) : 0;
}

/** The cursor stays on its ref, or else goes to the nearest one that is still listed. */
function cursorIn(list: List, state: ScreenState): number {
  const { cursor } = state;
  const [lines, old] = [linesOf(list), linesOf(state.list)];
  const isUnsettled = state.list.isPending || !state.list.isOrdered;

  if (cursor < 0) return startOf(list, state);
  if (lines === old) return cursor;
  if (old.length === 0 || (isUnsettled && cursor === startOf(state.list, state)))
    return startOf(list, state);

  const name = old[cursor]?.name;
  const same = lines.findIndex((line) => line.name === name);
  if (same >= 0) return same;

  const neighbours = [
    ...old.slice(cursor, cursor + NEARBY),
    ...old.slice(Math.max(0, cursor - NEARBY), cursor).reverse(),
  ];
  const ranks = new Map(neighbours.map((line, rank) => [line.name, rank]));
  let best = { index: cursor, rank: Infinity };

  for (let index = 0; index < lines.length; index++) {
    const rank = ranks.get(lines[index]!.name) ?? Infinity;
    if (rank < best.rank) best = { index, rank };
  }

  return best.index;
}

function hasSameNames(list: List, other: List): boolean {
  const areSame = (left: readonly Named[], right: readonly Named[]) =>
    left === right ||
    (left.length === right.length && left.every(({ name }, index) => name === right[index]!.name));

  return areSame(list.rows, other.rows) && areSame(linesOf(list), linesOf(other));
}

/** A tab may come or go, as when the last worktree is removed. If it is the open one, the first opens. */
function tabIn(repo: ScreenRepo, state: ScreenState): number {
  const open = openTabOf(state);
  const index = tabsOf({ ...state, repo }).findIndex(
    ({ title, source }) => title === open?.title && source === open.source,
  );

  return index < 0 && !open?.source ? state.tab : Math.max(0, index);
}

function withList(state: ScreenState, list: List, repo: ScreenRepo): ScreenState {
  const next = {
    ...state,
    list,
    repo,
    cursor: clamp(cursorIn(list, state), linesOf(list).length - 1),
  };
  const hasOtherRows = list.pool !== state.list.pool && (list.source ?? state.list.source);
  const hasRangeInTree = state.range && list.tree;
  if (repo === state.repo && !hasOtherRows && !hasRangeInTree) return next;

  // A mark on a row that is no ref lasts only while its tab has that row.
  const rows = new Set(list.source ? list.pool.map(({ name }) => name) : []);
  const marks = new Set(
    [...state.marks].filter((name) => rows.has(name) || lookUp(repo.snapshot, name)),
  );

  // A range must not take in a ref that appeared or moved inside it, so it ends with what it has.
  return {
    ...next,
    tab: tabIn(repo, state),
    marks,
    range: state.range && hasSameNames(list, state.list) ? state.range : null,
  };
}

/** A cursor of -1 goes to the top of whatever list comes next. */
function withQuery(state: ScreenState, changes: Partial<Query>): ScreenState {
  const isNewSearch =
    Boolean(changes.text?.trim()) && changes.text?.trim() !== state.query.text.trim();
  const startsOver = isNewSearch || changes.scope !== undefined || changes.sort !== undefined;

  return {
    ...state,
    query: { ...state.query, ...changes },
    folds: isNewSearch ? forNewSearch(state.folds) : state.folds,
    range: null,
    cursor: startsOver ? -1 : state.cursor,
  };
}

function apply(state: ScreenState, event: Event): ScreenState {
  switch (event.type) {
    case 'set':
      return { ...state, ...event.values };
    case 'list':
      return withList(state, event.list, event.repo);
    case 'query':
      return withQuery(state, event.changes);
    case 'keep query': {
      const { text } = state.query;
      const others = state.pastQueries.filter((past) => past !== text);

      return text.trim() === ''
        ? state
        : { ...state, pastQueries: [...others, text].slice(-MOST_PAST_QUERIES) };
    }
    case 'tab': {
      const tabs = tabsOf(state);
      const tab = (event.index + tabs.length) % tabs.length;
      const { scope, viewText } = tabs[tab]!;

      return withQuery({ ...state, tab }, { scope, viewText });
    }
    case 'move':
      return followRange({
        ...state,
        cursor: clamp(state.cursor + event.by, linesOf(state.list).length - 1),
      });
    case 'toggle tree':
    case 'fold':
    case 'unfold':
    case 'toggle fold':
    case 'fold all':
      return reduceTree(state, event);
    case 'mark one':
      return state.range ? toggleRange(state) : toggleMark(state);
    case 'mark all':
      return toggleAll(state);
    case 'mark range':
      return toggleRange(state);
    case 'drop range':
      return { ...state, marks: state.range?.before ?? state.marks, range: null };
    case 'set marks':
      return setMarks(state, event.names);
    case 'dialog':
      return { ...state, dialog: event.dialog, position: event.position ?? 0, range: null };
    case 'scroll': {
      const { by, last } = event;

      return { ...state, position: clamp(Math.min(state.position, last) + by, last) };
    }
  }
}

/** Each ref's preview starts at its top. */
function rewindPreview(state: ScreenState, previous: ScreenState): ScreenState {
  if (state.position === 0 || isPanel(state.dialog)) return state;

  return refAtCursor(state)?.name === refAtCursor(previous)?.name
    ? state
    : { ...state, position: 0 };
}

export function reduce(previous: ScreenState, event: Event): ScreenState {
  const state = rewindPreview(tallyMarks(apply(previous, event), previous), previous);
  const height = state.listHeight;
  const top = clamp(
    Math.max(Math.min(state.top, state.cursor), state.cursor - height + 1),
    linesOf(state.list).length - height,
  );

  return top === state.top ? state : { ...state, top };
}
