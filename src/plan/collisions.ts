import { statesOf } from '../model/change.ts';
import { nameFolding, type FoldName } from '../model/name-folding.ts';
import { displayName, foldersOf, type RefName } from '../model/ref.ts';
import type { Snapshot } from '../model/snapshot.ts';
import { obstacleFinder } from './obstacles.ts';
import { atRisk, blockedRow, type PlanRow } from './plan.ts';

function namesOn(rows: readonly PlanRow[], side: 'from' | 'to'): RefName[] {
  return rows.flatMap((row) => statesOf(row.changes, side).map((state) => state.name));
}

function blockSharedTargets(rows: readonly PlanRow[], fold: FoldName): PlanRow[] {
  const counts = new Map<RefName, number>();
  for (const name of namesOn(rows, 'to').map(fold)) counts.set(name, (counts.get(name) ?? 0) + 1);

  const folders = new Set([...counts.keys()].flatMap(foldersOf));
  const spellings = new Map(
    namesOn(rows, 'to')
      .flatMap(foldersOf)
      .reverse()
      .map((folder) => [fold(folder), folder]),
  );

  return rows.map((row) => {
    for (const written of namesOn([row], 'to')) {
      const name = fold(written);

      if (counts.get(name)! > 1)
        return blockedRow(row, `${counts.get(name)} refs would get this name; give each its own`);
      if (folders.has(name) || foldersOf(name).some((folder) => counts.has(folder))) {
        return blockedRow(
          row,
          'two new names clash: one would be a folder of the other; change one',
        );
      }
      if (foldersOf(written).some((folder) => spellings.get(fold(folder)) !== folder)) {
        return blockedRow(
          row,
          'two new names spell one folder on this disk in two ways; spell it one way',
        );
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
  const rows = blockSharedTargets(planned, nameFolding(snapshot.config));
  const leaving = new Set(namesOn(rows, 'from'));
  const surelyLeaving = new Set(
    namesOn(
      rows.filter((row) => row.group === 'safe'),
      'from',
    ),
  );

  const findObstacle = obstacleFinder(snapshot);

  function reconsidered(row: PlanRow): PlanRow {
    const own = namesOn([row], 'from');

    // A ref that keeps its name, as in a fetch, takes no new place.
    for (const name of namesOn([row], 'to').filter((taken) => !own.includes(taken))) {
      const obstacle = findObstacle(name, leaving);
      if (obstacle) return blockedRow(row, describe(row, obstacle.reason));

      const doubtful = row.group === 'safe' && findObstacle(name, surelyLeaving)?.name;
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
