import { statesOf } from '../model/change.ts';
import { displayName, foldersOf, type RefName } from '../model/ref.ts';
import type { Snapshot } from '../model/snapshot.ts';
import { findObstacle } from './blocks.ts';
import { atRisk, blockedRow, type PlanRow } from './plan.ts';

function namesOn(rows: readonly PlanRow[], side: 'from' | 'to'): RefName[] {
  return rows.flatMap((row) => statesOf(row.changes, side).map((state) => state.name));
}

function describeObstacle(name: RefName, obstacle: RefName): string {
  if (obstacle === name) return `${displayName(name)} already exists`;

  return `${displayName(obstacle)} exists, and a name cannot be both a ref and a folder`;
}

/** Where the disk ignores case, a new ref's file would hide a packed ref that differs only in that. */
function namesByFoldedCase({ refs, config }: Snapshot): Map<string, RefName[]> {
  const names = new Map<string, RefName[]>();
  const hasRefFiles = config.get('extensions.refstorage') !== 'reftable';

  for (const { name } of hasRefFiles && config.getBoolean('core.ignorecase') ? refs : []) {
    names.set(name.toLowerCase(), [...(names.get(name.toLowerCase()) ?? []), name]);
  }

  return names;
}

function blockSharedTargets(rows: readonly PlanRow[]): PlanRow[] {
  const counts = new Map<RefName, number>();
  for (const name of namesOn(rows, 'to')) counts.set(name, (counts.get(name) ?? 0) + 1);

  const folders = new Set([...counts.keys()].flatMap(foldersOf));

  return rows.map((row) => {
    for (const name of namesOn([row], 'to')) {
      if (counts.get(name)! > 1)
        return blockedRow(row, `${counts.get(name)} refs would get this name`);
      if (folders.has(name) || foldersOf(name).some((folder) => counts.has(folder))) {
        return blockedRow(row, 'two new names clash: one would be a folder of the other');
      }
    }

    return row;
  });
}

/**
 * Blocks the rows whose new names are taken. A name that another row vacates is free, but only as
 * surely as that row is applied, so blocks and risks spread along such chains until nothing changes.
 */
export function resolveCollisions(
  planned: readonly PlanRow[],
  snapshot: Snapshot,
  describe: (row: PlanRow, obstacle: string) => string = (_, obstacle) => obstacle,
): PlanRow[] {
  const rows = blockSharedTargets(planned);
  const leaving = new Set(namesOn(rows, 'from'));
  const surelyLeaving = new Set(
    namesOn(
      rows.filter((row) => row.group === 'safe'),
      'from',
    ),
  );

  const namesakes = namesByFoldedCase(snapshot);

  function reconsidered(row: PlanRow): PlanRow {
    const own = namesOn([row], 'from');

    for (const name of namesOn([row], 'to')) {
      const obstacle = findObstacle(name, snapshot, leaving);
      if (obstacle) return blockedRow(row, describe(row, describeObstacle(name, obstacle)));

      const namesake = namesakes.get(name.toLowerCase())?.find((other) => !leaving.has(other));
      if (namesake)
        return blockedRow(
          row,
          describe(row, `${displayName(namesake)} exists, and this disk ignores case`),
        );

      const doubtful = row.group === 'safe' && findObstacle(name, snapshot, surelyLeaving);
      if (doubtful && !own.includes(doubtful)) {
        return { ...row, ...atRisk(`${displayName(doubtful)} must move first, and is at risk`) };
      }
    }

    return row;
  }

  for (let isSettled = false; !isSettled;) {
    isSettled = true;

    for (const [index, row] of rows.entries()) {
      const next = reconsidered(row);
      if (next === row) continue;

      for (const name of namesOn([row], 'from')) {
        surelyLeaving.delete(name);
        if (next.group === 'blocked') leaving.delete(name);
      }
      rows[index] = next;
      isSettled = false;
    }
  }

  return rows;
}
