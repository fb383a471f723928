import { Needs } from '../engine/query/filter.ts';
import { parseOrderKey } from '../engine/query/order-key.ts';
import { ownComparator } from '../engine/query/own-columns.ts';
import { comparatorFor, sortRefs } from '../engine/sort.ts';
import { rankVisits } from '../engine/visits.ts';
import type { Progress } from '../model/progress.ts';
import type { Ref } from '../model/ref.ts';
import type { RepoView } from './repo-view.ts';

async function loadVisits(repo: RepoView): Promise<void> {
  const { worktrees } = repo.snapshot;
  const { repository } = repo.session;
  const reflogs = await Promise.all(worktrees.map(({ id }) => repository.readHeadReflog(id)));

  repo.visits = rankVisits(worktrees, reflogs);
}

/** Sorts refs by columns and git's sort keys, the primary one last, loading what they need. */
export async function orderRefs(
  repo: RepoView,
  refs: readonly Ref[],
  { sort, ignoreCase }: { sort: readonly string[]; ignoreCase: boolean },
  progress: Progress = {},
): Promise<Ref[]> {
  const keys = sort.map(parseOrderKey).reverse();
  const columns = keys.flatMap((key) => ('column' in key ? key.column : []));
  const fields = keys.flatMap((key) => ('column' in key ? [] : key.field));
  const facts = await repo.loadFields(refs, fields, progress);

  if (columns.includes('visited')) await loadVisits(repo);
  if (columns.includes('status')) await repo.load(refs, Needs.verdicts, progress);

  if (columns.includes('ahead') || columns.includes('behind')) {
    await repo.load(refs, Needs.graph, progress);
    await repo.measure(refs, progress.signal);
  }

  const comparators = keys.map((key) =>
    'column' in key
      ? ownComparator(key, refs, repo)
      : comparatorFor(key, refs, facts, { ignoreCase }),
  );

  return sortRefs(refs, comparators, { ignoreCase });
}
