// Tells from the packs' own files that objects are commits. Asking git takes several times as long,
// and for 100,000 branches that would be most of a plain `list`.
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { idLength, type Location } from '../../model/location.ts';
import { pacer } from '../../model/pace.ts';
import type { ObjectId } from '../../model/ref.ts';
import { statOf } from '../files/file-system.ts';
import { objectFolders, packStemsIn } from '../files/object-folders.ts';
import { readReplaceRefs, type RefReader } from '../ref-store.ts';
import type { Environment } from '../types.ts';
import { isWholeCommit, LONGEST_HEADER, parseEntryHeader } from './pack-format.ts';
import { PackIndex } from './pack-index.ts';

/** Git answers for fewer ids about as soon. */
const FEWEST_IDS = 5000;

/** Reading this much of a pack's index costs what asking git about one id does. */
const INDEX_BYTES_PER_ID = 2000;
const WINDOW_SIZE = 256 * 1024;

/** Entries of a pack to look at, as pairs of an id's place in its list and an offset, by window. */
class Visits {
  readonly windows: (number[] | undefined)[] = [];

  add(place: number, offset: number): void {
    (this.windows[Math.floor(offset / WINDOW_SIZE)] ??= []).push(place, offset);
  }
}

/** A delta has the type of its base, which lies earlier. So one pass from the back follows them all. */
function markCommits(pack: string, visits: Visits, isCommit: Uint8Array, hexLength: number): void {
  const descriptor = openSync(pack, 'r');
  const buffer = Buffer.allocUnsafe(WINDOW_SIZE + LONGEST_HEADER);

  try {
    for (let window = visits.windows.length - 1; window >= 0; window--) {
      const pairs = visits.windows[window];
      if (!pairs) continue;

      const start = window * WINDOW_SIZE;
      const bytes = buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, start));

      for (let pair = 0; pair < pairs.length; pair += 2) {
        const place = pairs[pair]!;
        const offset = pairs[pair + 1]!;

        if (isWholeCommit(bytes[offset - start] ?? 0)) {
          isCommit[place] = 1;
          continue;
        }

        const { content } = parseEntryHeader(bytes.subarray(offset - start), hexLength);
        if ('distance' in content && content.distance > 0)
          visits.add(place, offset - content.distance);
      }
    }
  } finally {
    closeSync(descriptor);
  }
}

function searchPack(
  stem: string,
  ids: readonly ObjectId[],
  isCommit: Uint8Array,
  hexLength: number,
) {
  const index = new PackIndex(readFileSync(`${stem}.idx`), hexLength / 2);
  const visits = new Visits();

  index.ids.positionsOf(ids).forEach((position, place) => {
    if (position >= 0) visits.add(place, index.offsetAt(position));
  });

  markCommits(`${stem}.pack`, visits, isCommit, hexLength);
}

/** The largest first. A small pack is left to git, since every id would be looked up in it. */
function packsWorthSearching(folders: readonly string[], idCount: number): string[] {
  return folders
    .flatMap(packStemsIn)
    .map((stem) => ({ stem, size: statOf(`${stem}.idx`)?.size ?? 0 }))
    .filter(({ size }) => size >= idCount && size <= idCount * INDEX_BYTES_PER_ID)
    .sort((left, right) => right.size - left.size)
    .map(({ stem }) => stem);
}

/** Leaves out ids that are certainly commits. Those that remain may be anything, commits included. */
export async function withoutPackedCommits(
  { refs, location, env }: { refs: RefReader; location: Location; env: Environment },
  ids: readonly ObjectId[],
  signal?: AbortSignal,
): Promise<readonly ObjectId[]> {
  // Where git would look elsewhere, or show another object in a commit's place, it has to be asked.
  const isRedirected = env.GIT_OBJECT_DIRECTORY ?? env.GIT_ALTERNATE_OBJECT_DIRECTORIES;
  if (ids.length < FEWEST_IDS || isRedirected) return ids;
  if ((await readReplaceRefs(refs, env)).length > 0) return ids;

  const pace = pacer(signal);
  let rest = ids;

  try {
    for (const stem of packsWorthSearching(objectFolders(location, env), ids.length)) {
      const isCommit = new Uint8Array(rest.length);

      searchPack(stem, rest, isCommit, idLength(location));
      rest = rest.filter((_, place) => isCommit[place] === 0);
      await pace();
    }
  } catch {
    // A pack that is damaged, or that git has just removed, is git's to explain.
    signal?.throwIfAborted();
  }

  return rest;
}
