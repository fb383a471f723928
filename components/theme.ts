import type { Line, Role } from '../src/state/view/line.ts';

export interface Theme {
  readonly hasColor: boolean;
  /** A line as text with the terminal's style codes. */
  readonly paint: (line: Line) => string;
}

type Style = readonly [on: string, off: string];

const BOLD: Style = ['1', '22'];
const DIM: Style = ['2', '22'];
const UNDERLINE: Style = ['4', '24'];
const INVERSE: Style = ['7', '27'];

/** Middle tones, which read on light and dark backgrounds alike, and their 16-colour stand-ins. */
const COLORS = { accent: [32, 36], good: [29, 32], warn: [166, 35], bad: [167, 31] } as const;

export function themeFor(env: Readonly<Record<string, string | undefined>>): Theme {
  const hasColor = !env.NO_COLOR;
  const isRich =
    /256|direct|kitty|alacritty|ghostty/.test(env.TERM ?? '') || Boolean(env.COLORTERM);

  function color(role: keyof typeof COLORS): Style[] {
    const [rich, basic] = COLORS[role];

    return hasColor ? [[isRich ? `38;5;${rich}` : String(basic), '39']] : [];
  }

  const styles: Record<Role, readonly Style[]> = {
    strong: [BOLD],
    muted: [DIM],
    chosen: [INVERSE, BOLD],
    match: [UNDERLINE, ...color('accent')],
    accent: color('accent'),
    good: color('good'),
    warn: color('warn'),
    bad: color('bad'),
  };

  const styled = (text: string, [on, off]: Style) => `\x1b[${on}m${text}\x1b[${off}m`;

  return {
    hasColor,
    paint: (line) =>
      line
        .map(
          ({ text, roles }) => text && roles.flatMap((role) => styles[role]).reduce(styled, text),
        )
        .join(''),
  };
}
