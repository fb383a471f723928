import { headOf, padEnd, widthOf } from '../text/width.ts';
import type { Output } from './command.ts';
import { printLines } from './output.ts';

const WIDEST_PADDING = 60;

/** Prints aligned columns. Nothing is cut, except at a terminal's right edge. */
export function printColumns(output: Output, rows: readonly (readonly string[])[]): void {
  const widths: number[] = [];

  for (const row of rows) {
    for (const [index, cell] of row.entries()) {
      widths[index] = Math.max(widths[index] ?? 0, Math.min(WIDEST_PADDING, widthOf(cell)));
    }
  }

  const lines = rows.map((row) =>
    row
      .map((cell, index) => padEnd(cell, widths[index]!))
      .join('  ')
      .trimEnd(),
  );
  const edge = output.isTTY ? output.columns : undefined;

  printLines(output, edge ? lines.map((line) => headOf(line, edge)) : lines);
}
