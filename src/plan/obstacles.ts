// What keeps a new ref from having a name.
import { foldsNames, nameFolding } from '../model/name-folding.ts';
import { displayName, foldersOf, refsUnder, type RefName } from '../model/ref.ts';
import { lookUp, type Snapshot } from '../model/snapshot.ts';
import type { Bytes } from '../text/bytes.ts';

const CURE = 'rename or delete that first';

interface Obstacle {
  readonly name: RefName;
  readonly reason: string;
}

/** Finds a ref that is in the way of a name, other than those in `leaving`. */
export type ObstacleFinder = (name: RefName, leaving: ReadonlySet<RefName>) => Obstacle | undefined;

/** A ref that has this name, is one of its folders, or lies inside it. */
function exactObstacle(name: RefName, leaving: ReadonlySet<RefName>, snapshot: Snapshot) {
  const above = [name, ...foldersOf(name)].filter((other) => lookUp(snapshot, other));
  const below = refsUnder(snapshot.refs, `${name}/`).map((ref) => ref.name);
  const other = [...above, ...below].find((candidate) => !leaving.has(candidate));
  if (other === undefined) return undefined;

  const clash =
    other === name ? 'already exists' : 'exists, and a name cannot be both a ref and a folder';

  return { name: other, reason: `${displayName(other)} ${clash}; ${CURE}` };
}

/** For each folded name of a ref or folder: its spellings, and the refs at or under each. */
function spellingsIn({ refs, config }: Snapshot): Map<Bytes, Map<Bytes, RefName[]>> {
  const fold = nameFolding(config);
  const paths = new Map<Bytes, Map<Bytes, RefName[]>>();

  for (const { name } of refs) {
    for (const path of [name, ...foldersOf(name)]) {
      const spellings = paths.get(fold(path)) ?? new Map<Bytes, RefName[]>();
      const holders = spellings.get(path) ?? [];

      holders.push(name);
      paths.set(fold(path), spellings.set(path, holders));
    }
  }

  return paths;
}

/**
 * A new ref's file would hide a packed ref that is only spelled differently. In a folder that is
 * spelled differently, it would come out under another name than the one that was asked for.
 */
function respellingFinder(snapshot: Snapshot): ObstacleFinder {
  const fold = nameFolding(snapshot.config);
  let paths: ReturnType<typeof spellingsIn> | undefined;

  return (name, leaving) => {
    paths ??= spellingsIn(snapshot);

    for (const path of [name, ...foldersOf(name)]) {
      for (const [spelling, holders] of paths.get(fold(path)) ?? []) {
        const other = spelling === path ? undefined : holders.find((ref) => !leaving.has(ref));
        if (other === undefined) continue;

        const blindness =
          spelling.toLowerCase() === path.toLowerCase()
            ? 'ignores case'
            : 'takes both spellings for one';

        return {
          name: other,
          reason: `${displayName(other)} exists, and this disk ${blindness}; ${CURE}`,
        };
      }
    }

    return undefined;
  };
}

export function obstacleFinder(snapshot: Snapshot): ObstacleFinder {
  const findRespelling = foldsNames(snapshot.config) ? respellingFinder(snapshot) : undefined;

  return (name, leaving) =>
    exactObstacle(name, leaving, snapshot) ?? findRespelling?.(name, leaving);
}
