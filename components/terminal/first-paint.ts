// The one frame that Ink does not draw: the list as it opens, shown while Ink is still loading. It
// takes its text from components/content, as the app does, and a test holds the two equal.
import { cutEnd, padded, span, widthOfLine, type Line, type Span } from '../../src/display/span.ts';
import type { ScreenState } from '../../src/state/screen-state.ts';
import { headerOf } from '../content/header.ts';
import { listHintsOf } from '../content/hints.ts';
import { paneOf, ruleLabelOf } from '../content/pane.ts';
import { besidePreview, previewWindowOf, SIDE_MARGINS } from '../content/preview.ts';
import { problemLinesOf, PROMPT_WIDTH, queryBarOf } from '../content/query-bar.ts';
import { GAP, GUTTER, tableOf } from '../content/table.ts';
import { tableNoteOf } from '../content/table-note.ts';
import { paintLine } from '../paint.ts';
import type { Theme } from '../theme.ts';

function gap(width: number): Span {
  return span(' '.repeat(Math.max(0, width)));
}

function withoutTrailingSpace(line: Line): Line {
  return line.slice(0, line.findLastIndex(({ text }) => text.trim() !== '') + 1);
}

function indented(lines: readonly Line[], indent: number): Line[] {
  return lines.map((line) => [gap(indent), ...line]);
}

function filled(lines: readonly Line[], height: number): Line[] {
  return Array.from({ length: height }, (_, row) => lines[row] ?? []);
}

function inColumns(cells: readonly Line[], widths: readonly number[]): Line {
  return cells.flatMap((cell, index) => padded(cell, widths[index]! + GAP));
}

function linesAbove(state: ScreenState): Line[] {
  const { lead, tabs, alarm } = headerOf(state);
  const { text, textWidth, beside, below } = queryBarOf(state);
  const query = padded(cutEnd([span(text)], textWidth), textWidth + 1);

  return [
    [...lead, ...tabs.flat(), ...alarm],
    [span(' / ', 'muted'), ...query, ...beside],
    ...indented([...below, ...problemLinesOf(state)], PROMPT_WIDTH),
  ];
}

function tableLines(state: ScreenState): Line[] {
  const { widths, titles, rows } = tableOf(state);
  const note = tableNoteOf(state);
  const hasTitles = state.list.problems.length === 0;

  return [
    ...(hasTitles ? indented([inColumns(titles, widths)], GUTTER) : []),
    ...rows.map(({ isCursor, badge, cells }) => [
      ...padded([span(isCursor ? '▌ ' : '  ', 'accent'), span(badge, 'accent')], GUTTER),
      ...inColumns(cells, widths),
    ]),
    ...indented(note.lines, note.indent),
  ];
}

/** The table, and the preview where that is beside it. */
function linesBetween(state: ScreenState, height: number): Line[] {
  const tableState = besidePreview(state);
  const table = filled(tableLines(tableState), height);
  if (tableState === state) return table;

  const { columns } = tableState.size;
  const { lines } = previewWindowOf(
    state,
    state.size.columns - columns - SIDE_MARGINS,
    state.listHeight + 1,
  );

  return table.map((line, row) => [
    ...padded(withoutTrailingSpace(line), columns),
    span('│ ', 'muted'),
    ...(lines[row] ?? []),
  ]);
}

function linesBelow(state: ScreenState): Line[] {
  const { columns } = state.size;
  const hints = cutEnd(listHintsOf(state).flat(), columns);
  const pane = paneOf(state);
  if (!pane) return [hints];

  const label = ruleLabelOf(state.activity, columns);
  const rule = span('─'.repeat(Math.max(0, columns - 2 - widthOfLine(label))), 'muted');

  return [...indented([[rule, ...label], ...filled(pane.lines, pane.height)], 1), hints];
}

/** Gives the frame's lines, and the height that the table will have. */
export function firstPaint(state: ScreenState, theme: Theme) {
  const above = linesAbove(state);
  const roomAbove = (below: readonly Line[]) =>
    Math.max(0, state.size.rows - above.length - below.length);

  // The list's height comes first, since the pane then takes the rows that it leaves empty.
  const room = roomAbove(linesBelow({ ...state, listHeight: 0 }));
  const listHeight = Math.max(1, state.list.problems.length > 0 ? room : room - 1);
  const measured = { ...state, listHeight };
  const below = linesBelow(measured);
  const lines = [...above, ...linesBetween(measured, roomAbove(below)), ...below];

  return { listHeight, lines: lines.map((line) => paintLine(line, theme)) };
}
