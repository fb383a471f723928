// Styled text without Ink, for the first frame and for commands that print.
import type { Line, Span } from '../src/display/span.ts';
import { styleOf, type Theme } from './theme.ts';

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

export function paintLine(line: Line, theme: Theme): string {
  return line
    .map((piece) => paint(piece, theme))
    .join('')
    .trimEnd();
}
