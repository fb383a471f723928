import { longLivedFinder } from '../engine/long-lived.ts';
import { isGone, type ReadonlyRepoView } from '../engine/readonly-repo-view.ts';
import type { Config } from '../model/config.ts';
import { RefsError } from '../model/errors.ts';
import { nameFolding } from '../model/name-folding.ts';
import { shortName, type Ref, type RefName } from '../model/ref.ts';
import { lookUp, type Base } from '../model/snapshot.ts';
import { DAY, formatAge } from '../model/time.ts';
import { hasLanded } from '../model/verdict.ts';
import type { Bytes } from '../text/bytes.ts';
import { byLoss, planDelete } from './delete.ts';
import type { LeftAlone } from './left-alone.ts';
import type { Plan } from './plan.ts';
import { unusedBranchFinder } from './unused-branch.ts';

const YOUNG_DAYS = 14;
const STALE_DAYS = 90;

type Cause = Pick<LeftAlone, 'cause' | 'reason'>;

/** A branch that lies below the checked-out one, as in a stack, would pass for landed. */
function assertRealBase({ isFallback, label }: Base): void {
  if (!isFallback) return;

  throw new RefsError(
    'repository',
    `no base is known, and being merged into ${label} does not show that a branch has landed`,
    "set one with 'git config refs-tui.base BRANCH', or 'git remote set-head REMOTE --auto'",
  );
}

/** Makes a test for `branch.<name>.deleteMerged=false`, under any spelling of the name. */
function optOutTest(config: Config): (name: RefName) => boolean {
  const fold = nameFolding(config);
  const branches = config
    .subsections('branch')
    .filter((branch) => config.getBoolean(`branch.${branch}.deletemerged`) === false);
  const folded = new Set(branches.map(fold));

  return (name) => folded.has(fold(shortName(name)));
}

/** Proposes the branches among `names` that have provably landed, and sets the doubtful aside. */
export function planClean(
  { names, push }: { names: readonly RefName[]; push: boolean },
  repo: ReadonlyRepoView,
  reflogs: ReadonlyMap<RefName, Bytes>,
): Pick<Plan, 'rows' | 'aside'> {
  const { snapshot, protection, graph, now } = repo;
  assertRealBase(snapshot.base);

  const whyLongLived = longLivedFinder(snapshot);
  const isOptedOut = optOutTest(snapshot.config);
  const unusedSince = unusedBranchFinder(repo, reflogs);
  const landed: RefName[] = [];
  const aside: LeftAlone[] = [];

  function whyKept(ref: Ref): Cause | null {
    const longLived = whyLongLived(ref.name);
    if (longLived) return { cause: 'lasting', reason: `landed, but ${longLived}` };
    if (isOptedOut(ref.name))
      return { cause: 'lasting', reason: 'landed, but its deleteMerged setting is false' };

    return now - (unusedSince(ref) ?? 0) < YOUNG_DAYS * DAY
      ? { cause: 'new', reason: 'new, with no commits of its own yet' }
      : null;
  }

  function whyDoubtful(ref: Ref): Cause | null {
    if (whyLongLived(ref.name)) return null;

    const age = now - (graph.times[graph.indexOf(ref.oid)] ?? now);
    const signs = [
      isGone(ref, snapshot) && 'its upstream is gone',
      age > STALE_DAYS * DAY && `no commit for ${formatAge(age)}`,
    ].filter(Boolean);
    const reason = `${signs.join(' and ')}, but not proven to have landed`;

    return signs.length > 0 ? { cause: isGone(ref, snapshot) ? 'gone' : 'stale', reason } : null;
  }

  for (const name of names) {
    const ref = lookUp(snapshot, name);
    if (!ref || ref.target !== undefined || protection(name)) continue;

    const isLanded = hasLanded(repo.verdictOf(ref));
    const why = isLanded ? whyKept(ref) : whyDoubtful(ref);

    if (why) aside.push({ name, ...why, hasLanded: isLanded });
    else if (isLanded) landed.push(name);
  }

  // Nobody named these branches, so one that cannot go is information and not a failure.
  const rows = planDelete({ names: landed, push }, repo, byLoss(repo, reflogs));
  const kept = rows.filter((row) => row.group !== 'safe');

  return {
    rows: rows.filter((row) => row.group === 'safe'),
    aside: [
      ...aside,
      ...kept.map(({ name, reason }): LeftAlone => ({
        name,
        cause: 'held',
        reason: `landed, but ${reason}`,
        hasLanded: true,
      })),
    ],
  };
}
