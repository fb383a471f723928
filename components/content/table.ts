import { COLUMNS, folderOf, type Column } from '../../src/display/columns.ts';
import { highlighted } from '../../src/display/highlight.ts';
import { cutEnd, cutMiddle, span, type Line, type Role } from '../../src/display/span.ts';
import type { ReadonlyRepoView } from '../../src/engine/readonly-repo-view.ts';
import { displayName, type Ref } from '../../src/model/ref.ts';
import { branchOf } from '../../src/model/worktree.ts';
import { visibleRows, type ScreenState } from '../../src/state/screen-state.ts';
import { widthOf } from '../../src/text/width.ts';

/** One row, as values that can be compared. Each cell is already cut to its column. */
export interface TableRow {
  readonly isCursor: boolean;
  readonly isMarked: boolean;
  /** At most one character: where the branch is checked out. */
  readonly badge: string;
  readonly cells: readonly Line[];
}

export interface Table {
  readonly widths: readonly number[];
  readonly titles: readonly Line[];
  readonly rows: readonly TableRow[];
}

/** The cursor, the mark, the badge and a space. */
export const GUTTER = 4;
export const GAP = 2;

const NARROWEST_NAME = 14;
const NAME_SHARE = 0.42;

/** Enough names to judge their length by, so that the column holds still while typing. */
const SAMPLE = 300;

function fitColumns(state: ScreenState): { nameWidth: number; columns: Column[] } {
  const { size, list, repo } = state;
  const { scope } = list.query;
  const nameWidths = [...list.pool.slice(0, SAMPLE), ...visibleRows(state)].map((ref) =>
    widthOf(folderOf(ref, scope === 'all') + displayName(ref.name)),
  );
  const longest = Math.max(...nameWidths, NARROWEST_NAME);
  const share = Math.min(longest, Math.max(NARROWEST_NAME, Math.floor(size.columns * NAME_SHARE)));
  const all = list.source?.tab.columns ?? COLUMNS;
  const fitting = new Set<Column>();
  let room = size.columns - GUTTER - share - 1;

  for (const column of all.toSorted((left, right) => left.priority - right.priority)) {
    if (room < column.width + GAP || column.applies?.(repo, scope) === false) continue;

    fitting.add(column);
    room -= column.width + GAP;
  }

  // What is left goes to names that are still cut, and then to the last column.
  const extra = Math.min(room, longest - share);
  const columns = all.filter((column) => fitting.has(column));
  const last = columns.pop();
  if (last) columns.push({ ...last, width: last.width + room - extra });

  return { nameWidth: Math.max(0, share + extra), columns };
}

function badgeOf({ name }: Ref, { snapshot }: ReadonlyRepoView): string {
  const places = snapshot.worktrees.filter(
    (worktree) => !worktree.isBare && branchOf(worktree) === name,
  );
  if (places.length === 0) return '';

  return places.some(({ isCurrent }) => isCurrent) ? '*' : '+';
}

type CellMaker = (ref: Ref, roles: readonly Role[], isCloseMatch: boolean) => Line[];

function rowsOf(state: ScreenState, cellsOf: CellMaker): TableRow[] {
  const { list, top, cursor, marks, repo } = state;

  return visibleRows(state).map((ref, offset) => {
    const isCursor = top + offset === cursor;

    return {
      isCursor,
      isMarked: marks.has(ref.name),
      badge: badgeOf(ref, repo),
      cells: cellsOf(ref, isCursor ? ['strong'] : [], top + offset >= list.realCount),
    };
  });
}

/** With `--format`, a row is one cell, and there are no titles. */
function formattedTable(state: ScreenState): Table {
  const width = Math.max(0, state.size.columns - GUTTER);
  const rows = rowsOf(state, ({ name }, roles, isCloseMatch) => {
    const text = span(state.formatted?.get(name) ?? '', ...roles);

    return [cutEnd([text, span(isCloseMatch ? '  close match' : '', 'muted')], width)];
  });

  return { widths: [width], titles: [], rows };
}

/** The columns that fit, and the rows that are in sight. */
export function tableOf(state: ScreenState): Table {
  if (state.formatted && !state.list.source) return formattedTable(state);

  const { scope, terms } = state.list.query;
  const { nameWidth, columns } = fitColumns(state);

  const rows = rowsOf(state, (ref, roles, isCloseMatch) => {
    const folder = span(folderOf(ref, scope === 'all'), 'muted');
    const name = [folder, ...highlighted(displayName(ref.name), terms, roles)];
    const cells = columns.map(({ cell, width }, index) => {
      const value =
        isCloseMatch && index === 0 ? span('close match', 'muted') : cell(ref, state.repo);

      return cutEnd([value], width);
    });

    return [cutMiddle(name, nameWidth), ...cells];
  });

  return {
    widths: [nameWidth, ...columns.map(({ width }) => width)],
    titles: [state.list.source?.tab.nameTitle ?? 'NAME', ...columns.map(({ title }) => title)].map(
      (title) => [span(title, 'muted')],
    ),
    rows,
  };
}
