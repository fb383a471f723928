import type { Role } from '../src/display/span.ts';

/** Props for Ink's `<Text>`. */
export interface TextStyle {
  readonly bold?: boolean;
  readonly dimColor?: boolean;
  readonly underline?: boolean;
  readonly inverse?: boolean;
  readonly color?: string;
}

export type Theme = Readonly<Record<Role, TextStyle>> & { readonly hasColor: boolean };

/** Middle tones, which read on light and dark backgrounds alike, and their 16-colour stand-ins. */
const COLORS = {
  accent: ['ansi256(32)', 'cyan'],
  good: ['ansi256(29)', 'green'],
  warn: ['ansi256(166)', 'magenta'],
  bad: ['ansi256(167)', 'red'],
} as const;

export function themeFor(env: Readonly<Record<string, string | undefined>>): Theme {
  const hasColor = !env.NO_COLOR;
  const isRich =
    /256|direct|kitty|alacritty|ghostty/.test(env.TERM ?? '') || Boolean(env.COLORTERM);

  function colored(role: keyof typeof COLORS): TextStyle {
    const [rich, basic] = COLORS[role];

    return hasColor ? { color: isRich ? rich : basic } : {};
  }

  return {
    hasColor,
    strong: { bold: true },
    muted: { dimColor: true },
    chosen: { inverse: true, bold: true },
    match: { underline: true, ...colored('accent') },
    accent: colored('accent'),
    good: colored('good'),
    warn: colored('warn'),
    bad: colored('bad'),
  };
}

export function styleOf(theme: Theme, roles: readonly Role[]): TextStyle {
  return Object.assign({}, ...roles.map((role) => theme[role]));
}
