import { isGone, type ReadonlyRepoView } from '../engine/readonly-repo-view.ts';
import { shortName, type Ref, type RefName } from '../model/ref.ts';
import { lookUp } from '../model/snapshot.ts';
import { DAY, formatAge } from '../model/time.ts';
import { hasLanded } from '../model/verdict.ts';
import type { Bytes } from '../text/bytes.ts';
import { byLoss, planDelete } from './delete.ts';
import type { Plan } from './plan.ts';
import { unusedBranchFinder } from './unused-branch.ts';

const YOUNG_DAYS = 14;
const STALE_DAYS = 90;

/** Proposes the branches among `names` that have provably landed, and sets the doubtful aside. */
export function planClean(
  { names, push }: { names: readonly RefName[]; push: boolean },
  repo: ReadonlyRepoView,
  reflogs: ReadonlyMap<RefName, Bytes>,
): Pick<Plan, 'rows' | 'aside'> {
  const { snapshot, protection, graph, now } = repo;
  const unusedSince = unusedBranchFinder(repo, reflogs);
  const landed: RefName[] = [];
  const aside: { name: RefName; reason: string }[] = [];

  function whyKept(ref: Ref): string | null {
    if (snapshot.config.getBoolean(`branch.${shortName(ref.name)}.deletemerged`) === false) {
      return 'landed, but its deleteMerged setting is false';
    }

    return now - (unusedSince(ref) ?? 0) < YOUNG_DAYS * DAY
      ? 'new, with no commits of its own yet'
      : null;
  }

  function whyDoubtful(ref: Ref): string | null {
    const age = now - (graph.times[graph.indexOf(ref.oid)] ?? now);
    const signs = [
      isGone(ref, snapshot) && 'its upstream is gone',
      age > STALE_DAYS * DAY && `no commit for ${formatAge(age)}`,
    ].filter(Boolean);

    return signs.length > 0 ? `${signs.join(' and ')}, but not proven to have landed` : null;
  }

  for (const name of names) {
    const ref = lookUp(snapshot, name);
    if (!ref || ref.target !== undefined || protection(name)) continue;

    const isLanded = hasLanded(repo.verdictOf(ref));
    const reason = isLanded ? whyKept(ref) : whyDoubtful(ref);

    if (reason) aside.push({ name, reason });
    else if (isLanded) landed.push(name);
  }

  // Nobody named these branches, so one that cannot go is information and not a failure.
  const rows = planDelete({ names: landed, push }, repo, byLoss(repo, reflogs));
  const kept = rows.filter((row) => row.group !== 'safe');

  return {
    rows: rows.filter((row) => row.group === 'safe'),
    aside: [
      ...aside,
      ...kept.map(({ name, reason }) => ({ name, reason: `landed, but ${reason}` })),
    ],
  };
}
