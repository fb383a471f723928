import type { Bytes } from '../../text/bytes.ts';
import { monthName, SECONDS_IN_DAY, weekdayName, zoneText, type Clock } from './calendar.ts';
import { assertWidth } from './layout-fields.ts';

type Piece = (clock: Clock) => Bytes;
type Numeric = readonly [read: (clock: Clock) => number, width: number, padding?: string];

const DIRECTIVE = /(%[-_0^#]*\d*[EO]?.?)/s;
const PARTS = /^%([-_0^#]*)(\d*)[EO]?(.?)$/s;
const PADDINGS: Readonly<Record<string, string>> = { '-': ' ', _: ' ', 0: '0' };

function dayOfYear({ year, month, day }: Clock): number {
  const sameCalendar = 2000 + (year % 400);

  return (Date.UTC(sameCalendar, month, day) - Date.UTC(sameCalendar)) / 1000 / SECONDS_IN_DAY;
}

const daysSinceMonday = (clock: Clock) => (clock.weekday + 6) % 7;
const hourOfTwelve = (clock: Clock) => clock.hour % 12 || 12;

/** An ISO week belongs to the year of its Thursday. */
function isoWeek(clock: Clock): { year: number; week: number } {
  const lengthOf = (year: number) => dayOfYear({ ...clock, year, month: 11, day: 31 }) + 1;
  const { year } = clock;
  const thursday = dayOfYear(clock) - daysSinceMonday(clock) + 3;

  if (thursday >= lengthOf(year)) return { year: year + 1, week: 1 };
  if (thursday >= 0) return { year, week: Math.floor(thursday / 7) + 1 };

  return { year: year - 1, week: Math.floor((thursday + lengthOf(year - 1)) / 7) + 1 };
}

const NUMBERS: Readonly<Record<string, Numeric>> = {
  C: [(clock) => Math.floor(clock.year / 100), 2],
  d: [(clock) => clock.day, 2],
  e: [(clock) => clock.day, 2, ' '],
  G: [(clock) => isoWeek(clock).year, 1],
  g: [(clock) => isoWeek(clock).year % 100, 2],
  H: [(clock) => clock.hour, 2],
  I: [hourOfTwelve, 2],
  j: [(clock) => dayOfYear(clock) + 1, 3],
  k: [(clock) => clock.hour, 2, ' '],
  l: [hourOfTwelve, 2, ' '],
  M: [(clock) => clock.minute, 2],
  m: [(clock) => clock.month + 1, 2],
  S: [(clock) => clock.second, 2],
  s: [(clock) => clock.time, 1, ' '],
  U: [(clock) => Math.floor((dayOfYear(clock) + 7 - clock.weekday) / 7), 2],
  u: [(clock) => clock.weekday || 7, 1],
  V: [(clock) => isoWeek(clock).week, 2],
  W: [(clock) => Math.floor((dayOfYear(clock) + 7 - daysSinceMonday(clock)) / 7), 2],
  w: [(clock) => clock.weekday, 1],
  Y: [(clock) => clock.year, 1],
  y: [(clock) => clock.year % 100, 2],
};

const WORDS: Readonly<Record<string, Piece>> = {
  A: (clock) => weekdayName(clock),
  a: (clock) => weekdayName(clock, 3),
  B: (clock) => monthName(clock),
  b: (clock) => monthName(clock, 3),
  h: (clock) => monthName(clock, 3),
  n: () => '\n',
  P: (clock) => (clock.hour < 12 ? 'am' : 'pm'),
  p: (clock) => (clock.hour < 12 ? 'AM' : 'PM'),
  t: () => '\t',
  z: (clock) => zoneText(clock.zone),
  '%': () => '%',
};

const SHORTHANDS: Readonly<Record<string, string>> = {
  c: '%a %b %e %T %Y',
  D: '%m/%d/%y',
  F: '%Y-%m-%d',
  R: '%H:%M',
  r: '%I:%M:%S %p',
  T: '%H:%M:%S',
  X: '%T',
  x: '%D',
};

/** Tries several locales, because each abbreviates only the time zones of its own region. */
function localZoneName({ time, zone }: Clock): string {
  for (const locale of ['en-US', 'en-GB', 'en-AU', 'en-IN', 'en-ZA', 'en-CA', 'ja-JP']) {
    const text = new Date(time * 1000).toLocaleTimeString(locale, { timeZoneName: 'short' });
    const name = / ([A-Z]+)$/.exec(text)?.[1];
    if (name) return name;
  }

  return zoneText(zone).replace(/00$/, '');
}

function localZoneNamer(): Piece {
  const names: Record<number, string> = {};

  return (clock) => (names[clock.zone] ??= localZoneName(clock));
}

function numberPiece([read, digits, usual = '0']: Numeric, flag: string, width: number): Piece {
  const length = Math.max(width, flag === '-' ? 0 : digits);

  return (clock) => String(read(clock)).padStart(length, PADDINGS[flag] ?? usual);
}

function wordPiece(letter: string, isLocal: boolean): Piece | undefined {
  if (letter === 'Z') return isLocal ? localZoneNamer() : () => '';

  const shorthand = SHORTHANDS[letter];

  return shorthand ? compileStrftime(shorthand, isLocal) : WORDS[letter];
}

function recase(text: Bytes, letter: string, flags: string): Bytes {
  if (letter === 'P' || (flags.includes('#') && /[pZ]/.test(letter))) return text.toLowerCase();

  const isUpper = flags.includes('^') || (flags.includes('#') && /[AaBbh]/.test(letter));

  return isUpper ? text.replace(/[a-z]+/g, (run) => run.toUpperCase()) : text;
}

function directivePiece(directive: Bytes, isLocal: boolean): Piece {
  const [, flags = '', digits, letter = ''] = PARTS.exec(directive)!;
  const flag = flags.replace(/[#^]/g, '').slice(-1);
  const width = assertWidth(Number(digits));
  const numeric = NUMBERS[letter];
  if (numeric) return numberPiece(numeric, flag, width);

  const word = wordPiece(letter, isLocal) ?? (() => directive);

  return (clock) => recase(word(clock), letter, flags).padStart(width, PADDINGS[flag] ?? ' ');
}

/** `strftime` in the C locale, with GNU's flags. As in git, only local time has a zone name. */
export function compileStrftime(pattern: Bytes, isLocal: boolean): Piece {
  const pieces = pattern
    .split(DIRECTIVE)
    .map((text, index): Piece => (index % 2 === 0 ? () => text : directivePiece(text, isLocal)));

  return (clock) => pieces.reduce((text, piece) => text + piece(clock), '');
}
