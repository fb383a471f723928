import type { ReadonlyRepoView } from '../../engine/readonly-repo-view.ts';
import { displayName, kindOf, prefixOf, type Ref } from '../../model/ref.ts';
import { branchOf } from '../../model/worktree.ts';
import { widthOf } from '../../text/width.ts';
import type { ScreenState } from '../screen-state.ts';
import {
  ageOf,
  authorNameOf,
  distanceOf,
  statusOf,
  subjectCellOf,
  upstreamStateOf,
} from './cells.ts';
import { highlighted } from './highlight.ts';
import { cutEnd, cutMiddle, gap, padded, span, type Line, type Span } from './line.ts';

export interface Column {
  readonly title: string;
  /** Its width; for the last column, the least that is worth showing. */
  readonly width: number;
  /** As the terminal narrows, the highest number goes first. */
  readonly priority: number;
  readonly cell: (ref: Ref, repo: ReadonlyRepoView) => Span;
}

export const COLUMNS: readonly Column[] = [
  { title: 'STATUS', width: 11, priority: 1, cell: statusOf },
  { title: 'AGE', width: 4, priority: 2, cell: ageOf },
  { title: '   ±BASE', width: 10, priority: 3, cell: distanceOf },
  { title: 'UPSTREAM', width: 8, priority: 4, cell: upstreamStateOf },
  { title: 'AUTHOR', width: 14, priority: 6, cell: authorNameOf },
  { title: 'SUBJECT', width: 16, priority: 5, cell: subjectCellOf },
];

const GUTTER = 4;
const GAP = 2;
const NARROWEST_NAME = 14;

/** Enough names to judge their length by, so that the column holds still while typing. */
const SAMPLE = 300;

/** Where kinds are mixed, a name keeps its folder, so that a branch and a tag can be told apart. */
export function folderOf({ name }: Ref, showsKinds: boolean): string {
  return showsKinds ? prefixOf(kindOf(name)).slice('refs/'.length) : '';
}

function fitColumns({ size, list, repo }: ScreenState, visible: readonly Ref[]) {
  const showsKinds = list.query.scope === 'all';
  const longest = Math.max(
    ...[...list.pool.slice(0, SAMPLE), ...visible].map((ref) =>
      widthOf(folderOf(ref, showsKinds) + displayName(ref.name)),
    ),
    NARROWEST_NAME,
  );
  const hasUpstreams =
    (list.query.scope === 'branches' || showsKinds) &&
    repo.snapshot.config.entries.some(([key]) => key.endsWith('.merge'));
  let nameWidth = Math.min(longest, Math.max(NARROWEST_NAME, Math.floor(size.columns * 0.42)));
  let room = size.columns - GUTTER - nameWidth - 1;

  const fitting = COLUMNS.toSorted((left, right) => left.priority - right.priority).filter(
    ({ title, width }) => {
      const isShown = room >= width + GAP && (hasUpstreams || title !== 'UPSTREAM');
      if (isShown) room -= width + GAP;

      return isShown;
    },
  );
  const columns = COLUMNS.filter((column) => fitting.includes(column));

  // What is left goes to names that are still cut, and then to the last column.
  const extra = Math.min(room, longest - nameWidth);
  nameWidth += extra;

  return {
    showsKinds,
    nameWidth,
    columns: columns.map((column) =>
      column === columns.at(-1) ? { ...column, width: column.width + room - extra } : column,
    ),
  };
}

function checkoutMarker({ name }: Ref, { snapshot }: ReadonlyRepoView): Span {
  const places = snapshot.worktrees.filter(
    (worktree) => !worktree.isBare && branchOf(worktree) === name,
  );
  if (places.length === 0) return gap(1);

  return span(places.some(({ isCurrent }) => isCurrent) ? '*' : '+', 'accent');
}

/** The column titles, and a line for each of the visible rows. */
export function tableOf(state: ScreenState, height: number): { titles: Line; rows: Line[] } {
  const { list, top, cursor, marks, repo, formatted, size } = state;
  const visible = list.rows.slice(top, top + height);
  const { showsKinds, nameWidth, columns } = fitColumns(state, visible);

  const inColumns = (name: Line, cell: (column: Column) => Span) => [
    ...padded(cutMiddle(name, nameWidth), nameWidth),
    ...columns.flatMap((column) => [
      gap(GAP),
      ...padded(cutEnd([cell(column)], column.width), column === columns.at(-1) ? 0 : column.width),
    ]),
  ];

  function contentOf(ref: Ref, index: number): Line {
    const roles = index === cursor ? (['strong'] as const) : [];
    const isClose = index >= list.realCount;
    if (formatted)
      return cutEnd(
        [
          span(formatted.get(ref.name) ?? '', ...roles),
          span(isClose ? '  close match' : '', 'muted'),
        ],
        size.columns - GUTTER,
      );

    const name = [
      span(folderOf(ref, showsKinds), 'muted'),
      ...highlighted(displayName(ref.name), list.query.terms, roles),
    ];

    return inColumns(name, (column) =>
      isClose && column === columns[0] ? span('close match', 'muted') : column.cell(ref, repo),
    );
  }

  return {
    titles: formatted
      ? []
      : [gap(GUTTER), ...inColumns([span('NAME', 'muted')], ({ title }) => span(title, 'muted'))],
    rows: visible.map((ref, offset) => [
      top + offset === cursor ? span('▌', 'accent') : gap(1),
      marks.has(ref.name) ? span('●', 'warn') : gap(1),
      checkoutMarker(ref, repo),
      gap(1),
      ...contentOf(ref, top + offset),
    ]),
  };
}
