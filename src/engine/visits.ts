import { BRANCHES, type RefName } from '../model/ref.ts';
import { checkoutIn, parseReflog } from '../model/reflog.ts';
import { branchOf, type Worktree } from '../model/worktree.ts';
import type { Bytes } from '../text/bytes.ts';

interface Visit {
  readonly name: RefName;
  readonly time: number;
}

/** Oldest first. A branch was still checked out at the moment when it was left. */
function visitsIn(worktree: Worktree, reflog: Bytes): Visit[] {
  const lines = parseReflog(reflog);
  const visits = lines.flatMap(({ message, date }) => {
    const checkout = checkoutIn(message);
    const branches = checkout ? [checkout.from, checkout.to] : [];

    return branches.map((branch) => ({ name: BRANCHES + branch, time: Number.parseInt(date, 10) }));
  });

  const held = worktree.isBare ? null : branchOf(worktree);
  const lastUsed = Number.parseInt(lines.at(-1)?.date ?? '0', 10);
  if (held) visits.push({ name: held, time: worktree.isCurrent ? Number.MAX_VALUE : lastUsed });

  return visits;
}

/**
 * Ranks branches by when any worktree last had them checked out, from 0 for the latest. Ranks
 * stand in for times because a reflog keeps the order of checkouts within one second.
 */
export function rankVisits(
  worktrees: readonly Worktree[],
  reflogs: readonly Bytes[],
): Map<RefName, number> {
  const visits = worktrees
    .flatMap((worktree, index) => visitsIn(worktree, reflogs[index]!))
    .sort((left, right) => left.time - right.time);

  return new Map(visits.map(({ name }, index) => [name, visits.length - 1 - index]));
}
