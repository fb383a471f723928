// The one frame that Ink does not draw: the list as it opens, shown while Ink is still loading. It
// takes its text from components/content, as the app does, and a test holds the two equal.
import { cutEnd, span, widthOfLine, type Line, type Span } from '../../src/display/span.ts';
import type { ScreenState } from '../../src/state/screen-state.ts';
import { headerOf } from '../content/header.ts';
import { listHintsOf } from '../content/hints.ts';
import { paneOf, ruleLabelOf } from '../content/pane.ts';
import { problemLinesOf, PROMPT_WIDTH, queryBarOf } from '../content/query-bar.ts';
import { GAP, GUTTER, tableOf } from '../content/table.ts';
import { tableNoteOf } from '../content/table-note.ts';
import { styleOf, type Theme } from '../theme.ts';

const BASIC_COLORS: Record<string, number> = { red: 31, green: 32, magenta: 35, cyan: 36 };

function colorCode(color: string): number | string {
  return BASIC_COLORS[color] ?? `38;5;${/\d+(?=\))/.exec(color)![0]}`;
}

function paint({ text, roles }: Span, theme: Theme): string {
  const { bold, dimColor, underline, inverse, color } = styleOf(theme, roles);
  const codes = [bold && 1, dimColor && 2, underline && 4, inverse && 7, color && colorCode(color)];
  const style = codes.filter(Boolean).join(';');

  return style && text ? `\x1b[${style}m${text}\x1b[0m` : text;
}

function gap(width: number): Span {
  return span(' '.repeat(Math.max(0, width)));
}

function padded(line: Line, width: number): Line {
  return [...line, gap(width - widthOfLine(line))];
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
  const [above, below] = [linesAbove(state), linesBelow(state)];
  const room = Math.max(0, state.size.rows - above.length - below.length);
  const listHeight = Math.max(1, state.list.problems.length > 0 ? room : room - 1);
  const lines = [...above, ...filled(tableLines({ ...state, listHeight }), room), ...below];

  return {
    listHeight,
    lines: lines.map((line) =>
      line
        .map((piece) => paint(piece, theme))
        .join('')
        .trimEnd(),
    ),
  };
}
