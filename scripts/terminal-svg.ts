// A terminal's cells as SVG: one screen, or several that are shown in turn.
import type { IBufferCell, Terminal } from '@xterm/headless';

export interface Scene {
  /** From {@link rowsOf}. */
  readonly rows: readonly string[];
  /** What is written below the screen. */
  readonly caption: string;
  readonly seconds: number;
}

const CELL = { width: 8.4, height: 18 };
const BASELINE = 13.5;
const MARGIN = 12;
const CAPTION_HEIGHT = 32;

const STYLE = [
  'svg{color:#dcdfe4;fill:currentColor}.paper{fill:#16181d}',
  '@media(prefers-color-scheme:light){svg{color:#1f2328}.paper{fill:#f6f8fa}}',
].join('');

/** Lines and blocks are drawn, since a font leaves gaps between them: left, top, width and height. */
const SHAPES: Record<string, readonly number[]> = {
  '│': [3.7, 0, 1, CELL.height],
  '─': [0, 8.5, CELL.width, 1],
  '▌': [0, 0, CELL.width / 2, CELL.height],
  '█': [0, 2, CELL.width, CELL.height - 4],
};

interface Run {
  readonly column: number;
  readonly style: string;
  text: string;
}

/** A colour of the 256-colour palette's 6×6×6 cube. */
function paletteColor(index: number): string {
  const level = (digit: number) => (digit % 6 === 0 ? 0 : 55 + 40 * (digit % 6));
  const channels = [36, 6, 1].map((place) => level(Math.floor((index - 16) / place)));

  return `rgb(${channels.join(',')})`;
}

function styleOf(cell: IBufferCell): string {
  const hasColor = cell.isFgPalette() && cell.getFgColor() >= 16;

  return [
    cell.isInverse() && ' class="paper"',
    hasColor && ` fill="${paletteColor(cell.getFgColor())}"`,
    cell.isBold() && ' font-weight="bold"',
    cell.isDim() && ' opacity=".6"',
    cell.isUnderline() && ' text-decoration="underline"',
  ]
    .filter(Boolean)
    .join('');
}

function escaped(text: string): string {
  return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function rectangle(column: number, count: number, shape: readonly number[], style = ''): string {
  const [left = 0, top, width = 0, height] = shape;
  const [x, length] = [column * CELL.width + left, (count - 1) * CELL.width + width];

  return `<rect x="${x.toFixed(1)}" y="${top}" width="${length.toFixed(1)}" height="${height}"${style}/>`;
}

/** Each word is placed and sized by itself, so that columns line up in whatever font is at hand. */
function drawRun({ column, text, style }: Run): string {
  const shape = SHAPES[text[0]!];
  if (shape) return rectangle(column, text.length, shape, style);

  const [x, length] = [column, text.length].map((cells) => (cells * CELL.width).toFixed(1));

  return `<text x="${x}" y="${BASELINE}" textLength="${length}"${style}>${escaped(text)}</text>`;
}

function continues(run: Run, { column, text, style }: Run): boolean {
  const isSameShape = SHAPES[text] === SHAPES[run.text[0]!];

  return isSameShape && run.style === style && run.column + run.text.length === column;
}

function drawRow(terminal: Terminal, row: number): string {
  const line = terminal.buffer.active.getLine(row)!;
  const runs: Run[] = [];
  let backgrounds = '';

  for (let column = 0; column < terminal.cols; column++) {
    const cell = line.getCell(column)!;
    const next = { column, text: cell.getChars().trim(), style: styleOf(cell) };
    const last = runs.at(-1);

    if (cell.isInverse()) backgrounds += rectangle(column, 1, [0, 0, 9, CELL.height]);
    if (next.text === '') continue;

    if (last && continues(last, next)) last.text += next.text;
    else runs.push(next);
  }

  return backgrounds + runs.map(drawRun).join('');
}

/** What the terminal shows now, as the SVG of each row. */
export function rowsOf(terminal: Terminal): string[] {
  return Array.from({ length: terminal.rows }, (_, row) => drawRow(terminal, row));
}

function document({ cols, rows }: Terminal, parts: readonly string[], extraHeight = 0): string {
  const width = Math.ceil(cols * CELL.width + 2 * MARGIN);
  const height = rows * CELL.height + 2 * MARGIN + extraHeight;

  return `${[
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-size="14" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace">`,
    `<style>${STYLE}</style>`,
    `<rect class="paper" width="${width}" height="${height}" rx="8"/>`,
    `<g transform="translate(${MARGIN} ${MARGIN})">`,
    ...parts,
    '</g></svg>',
  ].join('\n')}\n`;
}

export function stillOf(terminal: Terminal): string {
  const rows = rowsOf(terminal).map(
    (row, index) => `<g transform="translate(0 ${index * CELL.height})">${row}</g>`,
  );

  return document(terminal, rows);
}

/** A row that several scenes share is stored once. A viewer that cannot animate shows the first. */
export function animationOf(terminal: Terminal, scenes: readonly Scene[]): string {
  const distinct = [...new Set(scenes.flatMap(({ rows }) => rows))];
  const total = scenes.reduce((sum, { seconds }) => sum + seconds, 0);
  let elapsed = 0;

  const groups = scenes.map(({ rows, caption, seconds }, number) => {
    const times = [0, elapsed, (elapsed += seconds)].map((time) => (time / total).toFixed(4));
    const uses = rows.map(
      (row, index) => `<use href="#r${distinct.indexOf(row)}" y="${index * CELL.height}"/>`,
    );

    return [
      `<g visibility="${number === 0 ? 'visible' : 'hidden'}">`,
      `<animate attributeName="visibility" values="hidden;visible;hidden" keyTimes="${times.join(';')}" calcMode="discrete" dur="${total.toFixed(1)}s" repeatCount="indefinite"/>`,
      ...uses,
      `<text x="50%" y="${rows.length * CELL.height + CAPTION_HEIGHT - 6}" text-anchor="middle" font-size="17" font-weight="bold">${escaped(caption)}</text>`,
      '</g>',
    ].join('');
  });
  const definitions = distinct.map((row, index) => `<g id="r${index}">${row}</g>`);

  return document(terminal, ['<defs>', ...definitions, '</defs>', ...groups], CAPTION_HEIGHT);
}
