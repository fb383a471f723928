import type { CommitFilters } from '../../load/list/select.ts';
import type { Session } from '../../load/session.ts';
import { RefsError } from '../../model/errors.ts';
import { commitOf } from '../../model/git-object.ts';
import { idLength } from '../../model/location.ts';
import type { ObjectId } from '../../model/ref.ts';
import { toBytes, type Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import { MisuseError } from '../git-exit-codes.ts';
import { COLOR_MODES, LIST_OPTIONS } from './flags.ts';
import { gitArguments } from './git-options.ts';

export type ColorMode = (typeof COLOR_MODES)[number];

export interface ListOptions {
  /** The options without a value that are on. */
  readonly switches: Set<string>;
  readonly commits: Record<keyof CommitFilters, ObjectId[]>;
  readonly patterns: Bytes[];
  excludes: Bytes[];
  /** The primary key comes last. */
  sortKeys: Bytes[];
  pointsAt: ObjectId[];
  /** 0 for no limit. */
  count: number;
  format?: Bytes;
  startAfter?: Bytes;
  color?: ColorMode;
  query?: Bytes;
}

const COMMIT_FILTERS = new Map<string, keyof CommitFilters>([
  ['merged', 'merged'],
  ['no-merged', 'noMerged'],
  ['contains', 'contains'],
  ['no-contains', 'noContains'],
]);

/** Git reads it as C would, in any of three bases, and takes the units k, m and g. */
function parseLimit(text: Bytes): number {
  const [, sign, digits = 'NaN', unit] =
    /^\s*([+-]?)(0x[\da-f]+|0[0-7]*|[1-9]\d*)([kmg])?$/i.exec(text) ?? [];
  const scale = 1024 ** ' kmg'.indexOf(unit?.toLowerCase() ?? ' ');
  const count = Number(digits.replace(/^0(?=\d)/, '0o')) * scale * (sign === '-' ? -1 : 1);
  if (Math.abs(count) < 2 ** 31) return count;

  throw new MisuseError(`--count takes a number below 2147483648, not '${display(text)}'`);
}

function parseColor(word: Bytes): ColorMode {
  const mode = COLOR_MODES.find((candidate) => candidate === word.toLowerCase());
  if (mode) return mode;

  throw new MisuseError(`--color takes always, never or auto, not '${display(word)}'`);
}

/** As in git, a full id stands for itself even if there is no such object. */
async function resolveObject(session: Session, option: string, revision: Bytes): Promise<ObjectId> {
  const isFullId =
    /^[\da-f]+$/i.test(revision) && revision.length === idLength(session.repository.location);
  const [oid] = isFullId
    ? [revision.toLowerCase()]
    : await session.repository.resolveRevisions([revision]);
  if (oid) return oid;

  const message = `--${option}: '${display(revision)}' names no object; name a branch, a tag or an id`;
  throw option.endsWith('merged') ? new RefsError('usage', message) : new MisuseError(message);
}

async function resolveCommit(session: Session, option: string, revision: Bytes): Promise<ObjectId> {
  const oid = await resolveObject(session, option, revision);
  await session.loadObjects([oid]);

  const commit = commitOf(session.objects, oid);
  if (commit === null)
    throw new MisuseError(
      `--${option}: '${display(revision)}' names no commit`,
      'name a branch or a commit',
    );

  return commit;
}

/** What each option's `--no-` form gives back. */
const RESETS: Readonly<Record<string, Partial<ListOptions>>> = {
  'no-exclude': { excludes: [] },
  'no-sort': { sortKeys: [] },
  'no-points-at': { pointsAt: [] },
  'no-count': { count: 0 },
  'no-format': { format: undefined },
  'no-start-after': { startAfter: undefined },
  'no-color': { color: 'never' },
  'no-query': { query: undefined },
};

function applyValue(options: ListOptions, name: string | null, value: Bytes): void {
  if (name === null) options.patterns.push(value);
  else if (name === 'exclude') options.excludes.push(value);
  else if (name === 'sort') options.sortKeys.push(value);
  else if (name === 'count') options.count = parseLimit(value);
  else if (name === 'color') options.color = parseColor(value);
  else if (name === 'format') options.format = value;
  else if (name === 'start-after') options.startAfter = value;
  else if (name === 'query') options.query = value;
}

function applySwitch(options: ListOptions, name: string): void {
  if (name in RESETS) Object.assign(options, structuredClone(RESETS[name]));
  else if (name === 'color') options.color = 'always';
  else if (name.startsWith('no-')) options.switches.delete(name.slice('no-'.length));
  else options.switches.add(name);
}

/** Revisions are resolved on the way, as git does, since that decides which mistake is reported. */
export async function readListOptions(
  session: Session,
  words: readonly string[],
): Promise<ListOptions> {
  const options: ListOptions = {
    switches: new Set(),
    commits: { merged: [], noMerged: [], contains: [], noContains: [] },
    patterns: [],
    excludes: [],
    sortKeys: ['refname'],
    pointsAt: [],
    count: 0,
  };

  for (const { name, value: text } of gitArguments(LIST_OPTIONS, words)) {
    const value = text && toBytes(text);
    const filter = COMMIT_FILTERS.get(name ?? '');

    if (value === undefined) applySwitch(options, name!);
    else if (filter) options.commits[filter].push(await resolveCommit(session, name!, value));
    else if (name === 'points-at') options.pointsAt.push(await resolveObject(session, name, value));
    else applyValue(options, name, value);
  }
  if (options.count < 0)
    throw new MisuseError('--count cannot be negative', 'leave it out for all refs');

  return options;
}
