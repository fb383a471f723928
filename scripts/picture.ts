// The README's picture: the built program on the demo repository, cell by cell, as SVG.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { IBufferCell, Terminal } from '@xterm/headless';
import { buildDemoRepository } from './demo-repository.ts';
import { PseudoTerminal } from './pseudo-terminal.ts';

const CELL = { width: 8.4, height: 19 };
const MARGIN = 12;
const DARK = { background: '#16181d', foreground: '#dcdfe4' };

/** A colour of the 256-colour palette's 6×6×6 cube. */
function paletteColor(index: number): string {
  const level = (digit: number) => (digit % 6 === 0 ? 0 : 55 + 40 * (digit % 6));
  const channels = [36, 6, 1].map((place) => level(Math.floor((index - 16) / place)));

  return `rgb(${channels.join(',')})`;
}

function styleOf(cell: IBufferCell, colors: typeof DARK): string {
  const color =
    cell.isFgPalette() && cell.getFgColor() >= 16
      ? paletteColor(cell.getFgColor())
      : colors.foreground;

  return [
    `fill="${cell.isInverse() ? colors.background : color}"`,
    cell.isBold() && 'font-weight="bold"',
    (cell.isDim() || cell.getFgColor() === 8) && 'opacity=".6"',
    cell.isUnderline() && 'text-decoration="underline"',
  ]
    .filter(Boolean)
    .join(' ');
}

function drawRow(terminal: Terminal, row: number, colors: typeof DARK): string[] {
  const line = terminal.buffer.active.getLine(row)!;
  const y = MARGIN + row * CELL.height;
  const words: { column: number; text: string; style: string }[] = [];
  const shapes: string[] = [];
  const left = (column: number) => (MARGIN + column * CELL.width).toFixed(1);

  for (let column = 0; column < terminal.cols; column++) {
    const cell = line.getCell(column)!;
    const [text, style, last] = [cell.getChars().trim(), styleOf(cell, colors), words.at(-1)];

    if (cell.isInverse())
      shapes.push(
        `<rect x="${left(column)}" y="${y}" width="9" height="${CELL.height}" fill="${colors.foreground}"/>`,
      );
    if (text === '') continue;

    if (last?.style === style && last.column + last.text.length === column) last.text += text;
    else words.push({ column, text, style });
  }

  // Each word is placed and sized by itself, so that columns line up in whatever font is at hand.
  const texts = words.map(({ column, text, style }) => {
    const escaped = text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

    return `<text x="${left(column)}" y="${y + 14}" textLength="${(text.length * CELL.width).toFixed(1)}" ${style}>${escaped}</text>`;
  });

  return [...shapes, ...texts];
}

function asSvg(terminal: Terminal, colors = DARK): string {
  const width = Math.ceil(terminal.cols * CELL.width + 2 * MARGIN);
  const height = terminal.rows * CELL.height + 2 * MARGIN;

  return `${[
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-size="14" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace">`,
    `<rect width="${width}" height="${height}" rx="8" fill="${colors.background}"/>`,
    ...Array.from({ length: terminal.rows }, (_, row) => drawRow(terminal, row, colors).join('')),
    '</svg>',
  ].join('\n')}\n`;
}

export async function takePicture(): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'refs-tui-picture-'));
  const program = fileURLToPath(new URL('../bin/refs-tui.js', import.meta.url));
  const cwd = buildDemoRepository(folder, Math.floor(Date.now() / 1000));
  const terminal = new PseudoTerminal([process.execPath, program], {
    cwd,
    columns: 112,
    rows: 16,
    env: { NO_COLOR: undefined },
  });

  try {
    await terminal.waitFor('NAME');
    terminal.type('/inactive-*\rj  kk');
    await terminal.waitFor(/2 marked[^]*2 unique[^]*Lived/);

    return asSvg(terminal.emulator);
  } finally {
    await terminal.kill();
    rmSync(folder, { recursive: true, force: true });
  }
}
