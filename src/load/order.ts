import { Needs } from '../engine/query/filter.ts';
import { parseOrderKey } from '../engine/query/order-key.ts';
import { ownComparator } from '../engine/query/own-columns.ts';
import { comparatorFor, sortRefs } from '../engine/sort.ts';
import type { Progress } from '../model/progress.ts';
import type { Ref } from '../model/ref.ts';
import type { RepoView } from './repo-view.ts';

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

  if (columns.length > 0)
    await repo.load(refs, columns.includes('status') ? Needs.verdicts : Needs.graph, progress);
  if (columns.some((column) => column !== 'status')) await repo.measure(refs, progress.signal);

  const comparators = keys.map((key) =>
    'column' in key
      ? ownComparator(key, refs, repo)
      : comparatorFor(key, refs, facts, { ignoreCase }),
  );

  return sortRefs(refs, comparators, { ignoreCase });
}
