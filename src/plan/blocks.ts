import type { Protection } from '../engine/protection.ts';
import { nameFolding, refFinder } from '../model/name-folding.ts';
import { MAX_SYMBOLIC_DEPTH, type RefName } from '../model/ref.ts';
import { classifyName } from '../model/ref-name.ts';
import type { Snapshot } from '../model/snapshot.ts';
import { branchOf, type Worktree } from '../model/worktree.ts';
import { display } from '../text/printable.ts';

const ENDINGS = {
  rebased: "finish that, or run 'git rebase --abort'",
  bisected: "end that with 'git bisect reset'",
};

export function placeOf(worktree: Worktree): string {
  if (worktree.isCurrent) return 'here';

  const place = `in ${display(worktree.path)}`;
  if (!worktree.isMissing) return place;

  const cure = worktree.isLocked ? "'git worktree unlock' and then prune" : "'git worktree prune'";

  return `${place}, whose folder is gone; ${cure} frees it, or 'git worktree repair' if it was moved`;
}

/** The place of a worktree whose folder is gone already names the cure for that. */
function withCure(state: string, worktree: Worktree, cure: string): string {
  return `${state} ${placeOf(worktree)}${worktree.isMissing ? '' : `; ${cure}`}`;
}

/** Whether `HEAD` leads to `name`, directly or through symbolic refs, under any spelling. */
export function isOn(worktree: Worktree, name: RefName, snapshot: Snapshot): boolean {
  const fold = nameFolding(snapshot.config);
  const find = refFinder(snapshot.refs, snapshot.config);
  let link = worktree.isBare ? null : branchOf(worktree);

  for (let depth = 0; link !== null && depth <= MAX_SYMBOLIC_DEPTH; depth++) {
    if (fold(link) === fold(name)) return true;
    link = find(link)?.target ?? null;
  }

  return false;
}

/** Why a ref cannot be taken from under a worktree, by deleting it or by moving it to another commit. */
export function whyCheckedOut(name: RefName, snapshot: Snapshot, cure?: string): string | null {
  const worktree = snapshot.worktrees.find((candidate) => isOn(candidate, name, snapshot));

  if (!worktree) return null;

  const isRemovable = worktree.id !== null && !worktree.isCurrent;
  const usualCure = isRemovable
    ? 'remove that worktree, or switch away in it'
    : 'switch away first';

  return withCure('checked out', worktree, cure ?? usualCure);
}

export function worktreesOn(name: RefName, snapshot: Snapshot): Worktree[] {
  return snapshot.worktrees.filter((worktree) => isOn(worktree, name, snapshot));
}

/** Why the files of a branch that is checked out cannot even be looked at. */
export function whyOutOfReach(name: RefName, snapshot: Snapshot): string | null {
  const missing = worktreesOn(name, snapshot).find(({ isMissing }) => isMissing);

  return missing ? `checked out ${placeOf(missing)}` : null;
}

/** Why a ref cannot be touched at all. These are checks of `git branch` that `update-ref` lacks. */
export function whyFixed(name: RefName, snapshot: Snapshot): string | null {
  if (!name.startsWith('refs/')) return 'git keeps root refs for itself; choose a branch or a tag';
  if (name === 'refs/stash') return "it holds the stash; use 'git stash drop'";
  if (classifyName(name) === 'unsafe') return "its name leads out of refs/; see 'refs-tui verify'";

  const fold = nameFolding(snapshot.config);

  for (const worktree of snapshot.worktrees) {
    const task = worktree.busy.find((busy) => fold(busy.name) === fold(name));
    if (task) return withCure(`being ${task.activity}`, worktree, ENDINGS[task.activity]);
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
  return whyCheckedOut(name, snapshot) ?? whyUnmovable(name, snapshot, protection);
}
