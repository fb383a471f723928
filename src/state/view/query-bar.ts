import { activeExclusions } from '../../engine/query/query.ts';
import { display, printable } from '../../text/printable.ts';
import { widthOf } from '../../text/width.ts';
import { formatCount, plural } from '../../text/words.ts';
import type { ScreenState } from '../screen-state.ts';
import {
  cutEnd,
  joined,
  padded,
  paragraph,
  span,
  widthOfLine,
  type FieldLine,
  type Line,
  type Span,
} from './line.ts';
import { describeSort } from './sort-words.ts';

const SEPARATOR = span(' · ', 'muted');
const LEAST_QUERY_ROOM = 22;
const MOST_PROBLEM_LINES = 3;
const PLACEHOLDER = 'words, inactive-*, is:landed, age:>90d';

function countsOf({ list, marks, hiddenMarks: hidden }: ScreenState): Span[] {
  const close = list.rows.length - list.realCount;

  return [
    span(
      `${formatCount(list.realCount)}${list.isPending ? '…' : ''} of ${formatCount(list.pool.length)}`,
    ),
    ...(close > 0 ? [span(plural(close, 'close match', 'close matches'), 'muted')] : []),
    ...(marks.size > 0
      ? [
          span(
            `${formatCount(marks.size)} marked${hidden > 0 ? ` (${formatCount(hidden)} hidden)` : ''}`,
            'warn',
          ),
        ]
      : []),
  ];
}

/** Everything that hides or adds rows, apart from the query line itself. */
function filtersOf({ query }: ScreenState): Span[] {
  const excluded = activeExclusions(query);
  const filters = [
    query.viewText !== '' && printable(query.viewText),
    query.patterns.length > 0 && `only ${query.patterns.map(display).join(' ')}`,
    query.landed === 'yes' && 'merged, squashed or rebased',
    query.landed === 'no' && 'not merged, squashed or rebased',
    excluded.length > 0 && `hiding ${excluded.map(display).join(' ')}`,
    query.showsRoots && 'root refs',
    query.startAfter !== '' && `after ${display(query.startAfter)}`,
    query.count !== Infinity && `at most ${formatCount(query.count)}`,
  ];
  const isPaused = query.exclusions.length > 0 && excluded.length === 0;

  return [
    ...filters.flatMap((text) => (text ? span(text, 'accent') : [])),
    ...(isPaused ? [span('exclusions off', 'muted')] : []),
  ];
}

/** Takes as many items from the front as fit on one line. */
function takeLine(items: Span[], width: number): Line {
  let count = 0;
  while (
    count < items.length &&
    widthOfLine(
      joined(
        items.slice(0, count + 1).map((item) => [item]),
        SEPARATOR,
      ),
    ) <= width
  )
    count++;

  return joined(
    items.splice(0, count).map((item) => [item]),
    SEPARATOR,
  );
}

/** The query line. What does not fit beside it goes below, since no active filter may be hidden. */
export function queryBarOf(state: ScreenState): (Line | FieldLine)[] {
  const { query, size, dialog, list, repo } = state;
  const text = printable(query.text);
  const field = dialog && !dialog.panel ? dialog.input?.field : undefined;
  const items = [
    ...countsOf(state),
    ...filtersOf(state),
    span(`base ${repo.snapshot.base.label}`, 'muted'),
  ];
  const sort = span(
    list.isOrdered ? describeSort(list.query.sort) : 'by name, until sorted',
    'muted',
  );

  items.push(sort);
  const trailer = [
    ...takeLine(
      items,
      size.columns - 5 - Math.max(LEAST_QUERY_ROOM, Math.min(widthOf(text) + 2, size.columns / 2)),
    ),
    span(' '),
  ];
  const room = size.columns - widthOfLine(trailer);
  const label = [span(' / ', field ? 'accent' : 'muted')];
  const lines: (Line | FieldLine)[] = [
    field
      ? { label, field, placeholder: PLACEHOLDER, trailer }
      : [...padded(cutEnd([...label, span(text)], room - 1), room), ...trailer],
  ];

  // The order alone is not worth a line of the list.
  while (items.length > 0 && items[0] !== sort) {
    const line = takeLine(items, size.columns - 4);
    lines.push([
      span('   '),
      ...(line.length > 0 ? line : cutEnd(items.splice(0, 1), size.columns - 4)),
    ]);
  }

  return lines;
}

/** Why a term is left out. It takes the place of the column titles. */
export function problemLinesOf({ list, size }: ScreenState): Line[] {
  const [problem] = list.problems;
  const lines = problem === undefined ? [] : paragraph(problem, size.columns - 2, 'bad');

  return lines.slice(0, MOST_PROBLEM_LINES).map((line) => [span('  '), ...line]);
}
