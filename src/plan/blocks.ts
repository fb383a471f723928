import type { Protection } from '../engine/protection.ts';
import { foldersOf, lowerBound, type RefName } from '../model/ref.ts';
import { classifyName } from '../model/ref-name.ts';
import { lookUp, type Snapshot } from '../model/snapshot.ts';
import { branchOf, type Worktree } from '../model/worktree.ts';
import { display } from '../text/printable.ts';

function placeOf(worktree: Worktree): string {
  return worktree.isCurrent ? 'here' : `in ${display(worktree.path)}`;
}

/** Whether `HEAD` leads to `name`, directly or through symbolic refs. */
function isOn(worktree: Worktree, name: RefName, snapshot: Snapshot): boolean {
  let link = worktree.isBare ? null : branchOf(worktree);

  for (let depth = 0; link !== null && link !== name && depth < 5; depth++) {
    link = lookUp(snapshot, link)?.target ?? null;
  }

  return link === name;
}

/** Why a ref cannot be touched at all. These are checks of `git branch` that `update-ref` lacks. */
export function whyFixed(name: RefName, snapshot: Snapshot): string | null {
  if (!name.startsWith('refs/')) return 'git keeps root refs for itself';
  if (name === 'refs/stash') return "it holds the stash; use 'git stash drop'";
  if (classifyName(name) === 'unsafe') return 'its name leads out of refs/';

  for (const worktree of snapshot.worktrees) {
    const task = worktree.busy.find((busy) => busy.name === name);
    if (task) return `being ${task.activity} ${placeOf(worktree)}`;
  }

  return null;
}

/** Why a ref cannot leave its name. */
export function whyUnmovable(
  name: RefName,
  snapshot: Snapshot,
  protection: Protection,
): string | null {
  const protectedAs = protection(name);

  return whyFixed(name, snapshot) ?? (protectedAs && `protected: ${protectedAs}`);
}

/** Why a ref cannot be deleted or archived. */
export function whyUndeletable(
  name: RefName,
  snapshot: Snapshot,
  protection: Protection,
): string | null {
  const worktree = snapshot.worktrees.find((candidate) => isOn(candidate, name, snapshot));

  return worktree ? `checked out ${placeOf(worktree)}` : whyUnmovable(name, snapshot, protection);
}

/** A ref that stays, and has this name, is one of its folders, or lies inside it. */
export function findObstacle(
  name: RefName,
  snapshot: Snapshot,
  leaving: ReadonlySet<RefName>,
): RefName | undefined {
  const above = [name, ...foldersOf(name)].find(
    (other) => !leaving.has(other) && lookUp(snapshot, other),
  );
  if (above) return above;

  for (let index = lowerBound(snapshot.refs, `${name}/`); ; index++) {
    const below = snapshot.refs[index]?.name;
    if (!below?.startsWith(`${name}/`)) return undefined;
    if (!leaving.has(below)) return below;
  }
}
