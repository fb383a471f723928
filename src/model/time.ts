import { plural } from '../text/words.ts';

export const DAY = 86_400;

/** Seconds in each unit of an age, the largest first. */
export const AGE_UNITS = {
  y: 365 * DAY,
  mo: 30 * DAY,
  w: 7 * DAY,
  d: DAY,
  h: 3600,
  m: 60,
} as const;

/** A short age such as `5h` or `14mo`, in the largest unit of which at least two have passed. */
export function formatAge(seconds: number): string {
  for (const [unit, length] of Object.entries(AGE_UNITS)) {
    if (seconds >= (unit === 'm' ? 1 : 2) * length) return `${Math.floor(seconds / length)}${unit}`;
  }

  return 'now';
}

/** "5h ago", "just now". */
export function formatAgo(seconds: number): string {
  return seconds < AGE_UNITS.m ? 'just now' : `${formatAge(seconds)} ago`;
}

/** `2025-10-03 14:05`, in the local time zone. */
export function formatMoment(time: number): string {
  const date = new Date(time * 1000);
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);

  return Number.isNaN(local.getTime())
    ? 'an unknown date'
    : local.toISOString().slice(0, 16).replace('T', ' ');
}

export function formatDay(time: number): string {
  return formatMoment(time).replace(/ \d\d:\d\d$/, '');
}

/** "12 days", "3 hours". */
export function formatDuration(seconds: number): string {
  if (seconds >= 2 * DAY) return plural(Math.floor(seconds / DAY), 'day');

  return seconds >= 7200
    ? plural(Math.floor(seconds / 3600), 'hour')
    : plural(Math.floor(seconds / 60), 'minute');
}
