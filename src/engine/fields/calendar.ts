export interface Moment {
  /** Seconds since the epoch. */
  readonly time: number;
  /** The zone as git writes it, read as a decimal number: -130 for `-0130`. */
  readonly zone: number;
}

/** A moment split into the date and time of day in its zone. */
export interface Clock extends Moment {
  readonly year: number;
  /** From 0. */
  readonly month: number;
  readonly day: number;
  /** From 0, for Sunday. */
  readonly weekday: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
}

export const SECONDS_IN_DAY = 86_400;

/** The calendar repeats every 400 years, which lets us show years beyond the range of `Date`. */
const CYCLE_YEARS = 400;
const CYCLE_SECONDS = 146_097 * SECONDS_IN_DAY;
const LAST_YEAR = 2 ** 31 - 1;

const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const MONTHS =
  'January February March April May June July August September October November December'.split(
    ' ',
  );

export function weekdayName({ weekday }: Clock, length?: number): string {
  return WEEKDAYS[weekday]!.slice(0, length);
}

export function monthName({ month }: Clock, length?: number): string {
  return MONTHS[month]!.slice(0, length);
}

export function twoDigits(number: number): string {
  return number < 10 ? `0${number}` : String(number);
}

export function zoneText(zone: number): string {
  return (zone < 0 ? '-' : '+') + String(Math.abs(zone)).padStart(4, '0');
}

export function inLocalZone(time: number): Moment {
  const minutes = Math.trunc(-new Date(time * 1000).getTimezoneOffset()) || 0;

  return { time, zone: Math.trunc(minutes / 60) * 100 + (minutes % 60) };
}

/** As in git, a time too far off for any calendar shows as the epoch. */
export function clockOf({ time, zone }: Moment): Clock {
  const shifted = time + (Math.trunc(zone / 100) * 60 + (zone % 100)) * 60;
  const cycles = Math.trunc(shifted / CYCLE_SECONDS);
  if (cycles * CYCLE_YEARS > LAST_YEAR) return clockOf({ time: 0, zone: 0 });

  const date = new Date((shifted % CYCLE_SECONDS) * 1000);

  return {
    time,
    zone,
    year: date.getUTCFullYear() + cycles * CYCLE_YEARS,
    month: date.getUTCMonth(),
    day: date.getUTCDate(),
    weekday: date.getUTCDay(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
  };
}
