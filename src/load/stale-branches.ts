// The branches that a team might clean up, by owner.
import { isRemoteHead, kindOf, type Ref } from '../model/ref.ts';
import { hasLanded } from '../model/verdict.ts';
import { serverBranchFinder } from '../plan/clean/server-branches.ts';
import { keptFinder, lastingFinder, signsOfNeglect } from '../plan/clean/staleness.ts';
import { compareBytes } from '../text/bytes.ts';
import { loadOwners, nameOfOwner, type Owner } from './owners.ts';
import type { RepoView } from './repo-view.ts';

export interface StaleBranch {
  readonly ref: Ref;
  /** Why it counts as stale, apart from having landed. */
  readonly signs: readonly { readonly cause: string; readonly reason: string }[];
}

export interface OwnersBranches extends Owner {
  readonly branches: readonly StaleBranch[];
}

async function findStale(repo: RepoView, refs: readonly Ref[], staleDays?: number) {
  const serverBranchOf = serverBranchFinder(repo.snapshot.config);
  const whyLasting = lastingFinder(repo);
  const branches = refs.filter(
    ({ name, target }) =>
      (kindOf(name) === 'branch' || (serverBranchOf(name) && !isRemoteHead(name))) &&
      target === undefined &&
      !repo.protection(name) &&
      !whyLasting(name),
  );
  const reflogs = await repo.session.repository.readReflogs(branches.map(({ name }) => name));
  const whyKept = keptFinder(repo, reflogs);

  return branches.flatMap((ref): StaleBranch | [] => {
    const signs = signsOfNeglect(ref, repo, staleDays);
    const isStale = hasLanded(repo.verdictOf(ref)) ? !whyKept(ref) : signs.length > 0;

    return isStale ? { ref, signs } : [];
  });
}

/** Git compares addresses without regard to case. */
function keyOf({ name, email }: Owner): string {
  return email === '' ? `<${name}` : email.toLowerCase();
}

/**
 * Those of `refs` that have landed or look abandoned, and are not meant to last. Their verdicts must
 * be loaded. Owners come in the order of their names, since the list is no ranking.
 */
export async function staleByOwner(
  repo: RepoView,
  refs: readonly Ref[],
  staleDays?: number,
): Promise<OwnersBranches[]> {
  const stale = await findStale(repo, refs, staleDays);
  const owners = await loadOwners(
    repo,
    stale.map(({ ref }) => ref),
  );
  const groups = new Map<string, Owner & { branches: StaleBranch[] }>();

  for (const branch of stale) {
    const owner = owners.get(branch.ref.name)!;
    const key = keyOf(owner);

    if (!groups.has(key)) groups.set(key, { ...owner, branches: [] });
    groups.get(key)!.branches.push(branch);
  }

  const sortKey = (owner: Owner) => `${nameOfOwner(owner)}\0${owner.email}`.toLowerCase();

  return [...groups.values()].sort((left, right) => compareBytes(sortKey(left), sortKey(right)));
}
