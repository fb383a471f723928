import type { Bytes } from '../../text/bytes.ts';
import {
  clockOf,
  inLocalZone,
  monthName,
  twoDigits,
  weekdayName,
  zoneText,
  type Clock,
  type Moment,
} from './calendar.ts';
import { compileStrftime } from './strftime.ts';

export type DateFormat = (moment: Moment, now: number) => Bytes;

type Style = (moment: Moment, now: number, isLocal: boolean) => Bytes;

function counted(count: number, unit: string): string {
  return `${count} ${unit}${count === 1 ? '' : 's'}`;
}

function spanOfDays(days: number): string {
  if (days < 14) return counted(days, 'day');
  if (days < 70) return counted(Math.round(days / 7), 'week');
  if (days < 365) return counted(Math.round(days / 30), 'month');
  if (days >= 5 * 365) return counted(Math.floor((days + 183) / 365), 'year');

  const months = Math.round((days * 12) / 365);
  const years = counted(Math.floor(months / 12), 'year');

  return months % 12 === 0 ? years : `${years}, ${counted(months % 12, 'month')}`;
}

function relative({ time }: Moment, now: number): string {
  const seconds = now - time;
  const minutes = Math.round(seconds / 60);
  const hours = Math.round(minutes / 60);

  if (seconds < 0) return 'in the future';
  if (seconds < 90) return `${counted(seconds, 'second')} ago`;
  if (minutes < 90) return `${counted(minutes, 'minute')} ago`;

  return `${hours < 36 ? counted(hours, 'hour') : spanOfDays(Math.round(hours / 24))} ago`;
}

const isoDay = (clock: Clock) =>
  `${clock.year}-${twoDigits(clock.month + 1)}-${twoDigits(clock.day)}`;
const monthAndDay = (clock: Clock) => `${monthName(clock, 3)} ${clock.day}`;
const minuteOfDay = (clock: Clock) => `${twoDigits(clock.hour)}:${twoDigits(clock.minute)}`;
const timeOfDay = (clock: Clock) => `${minuteOfDay(clock)}:${twoDigits(clock.second)}`;

function onClock(show: (clock: Clock, now: number, isLocal: boolean) => Bytes): Style {
  return (moment, now, isLocal) => show(clockOf(moment), now, isLocal);
}

/** Git's `human` format, which shows less of a date the nearer it is to now. */
const human = onClock((clock, now, isLocal) => {
  const today = clockOf(inLocalZone(now));
  const daysAgo = clock.month === today.month ? today.day - clock.day : Infinity;
  const weekday = weekdayName(clock, 3);

  if (clock.year !== today.year) return `${monthAndDay(clock)} ${clock.year}`;
  if (daysAgo === 0) return relative(clock, now);
  if (daysAgo < 0 || daysAgo >= 5) return `${weekday} ${monthAndDay(clock)} ${minuteOfDay(clock)}`;

  const zone = isLocal || clock.zone === today.zone ? '' : ` ${zoneText(clock.zone)}`;

  return `${weekday} ${minuteOfDay(clock)}${zone}`;
});

const plain = onClock((clock, _now, isLocal) => {
  const text = `${weekdayName(clock, 3)} ${monthAndDay(clock)} ${timeOfDay(clock)} ${clock.year}`;

  return isLocal ? text : `${text} ${zoneText(clock.zone)}`;
});

const iso = onClock((clock) => `${isoDay(clock)} ${timeOfDay(clock)} ${zoneText(clock.zone)}`);

const strictIso = onClock((clock) => {
  const zone = clock.zone === 0 ? 'Z' : zoneText(clock.zone).replace(/\d\d$/, ':$&');

  return `${isoDay(clock)}T${timeOfDay(clock)}${zone}`;
});

const rfc = onClock((clock) => {
  const day = `${weekdayName(clock, 3)}, ${clock.day} ${monthName(clock, 3)} ${clock.year}`;

  return `${day} ${timeOfDay(clock)} ${zoneText(clock.zone)}`;
});

const STYLES: ReadonlyMap<string, Style> = new Map([
  ['default', plain],
  ['relative', relative],
  ['human', human],
  ['short', onClock(isoDay)],
  ['iso', iso],
  ['iso8601', iso],
  ['iso-strict', strictIso],
  ['iso8601-strict', strictIso],
  ['rfc', rfc],
  ['rfc2822', rfc],
  ['raw', ({ time, zone }) => `${time} ${zoneText(zone)}`],
  ['unix', ({ time }) => String(time)],
]);

export const DATE_FORMAT_NAMES: readonly string[] = [...STYLES.keys(), 'local', 'format:STRFTIME'];

/** The formats of `git log --date`; undefined for any other text. */
export function parseDateFormat(text: Bytes, isTerminal = false): DateFormat | undefined {
  if (text.startsWith('auto:')) return parseDateFormat(isTerminal ? text.slice(5) : 'default');
  if (text === 'local') return parseDateFormat('default-local');

  const [, name = '', local, pattern] = /^([^:]*?)(-local)?(?::(.*))?$/s.exec(text)!;
  const isLocal = local !== undefined;
  const style =
    pattern === undefined
      ? STYLES.get(name)
      : name === 'format' && onClock(compileStrftime(pattern, isLocal));
  if (!style) return undefined;

  return (moment, now) => style(isLocal ? inLocalZone(moment.time) : moment, now, isLocal);
}
