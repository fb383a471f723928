import { placesToLook, type Place } from '../engine/query/elsewhere.ts';
import { filterRefs, Needs, needsOf, unanswerable } from '../engine/query/filter.ts';
import { compileQuery, refsInScope, type Query } from '../engine/query/query.ts';
import type { Term } from '../engine/query/term.ts';
import { pacer } from '../model/pace.ts';
import type { Ref } from '../model/ref.ts';
import { loadForTerms, loadRevisionsOf } from './query.ts';
import type { RepoView } from './repo-view.ts';

export interface FoundPlace extends Place {
  readonly count: number;
}

export interface Elsewhere {
  readonly query: Query;
  readonly places: readonly FoundPlace[];
}

const SLICE = 4000;

async function filterInSlices(
  repo: RepoView,
  refs: readonly Ref[],
  terms: readonly Term[],
  { ignoreCase, signal }: { ignoreCase: boolean; signal: AbortSignal },
): Promise<Ref[]> {
  const pace = pacer(signal);
  const kept: Ref[] = [];

  await loadForTerms(repo, refs, terms, { signal });
  for (let start = 0; start < refs.length; start += SLICE, await pace())
    kept.push(...filterRefs(refs.slice(start, start + SLICE), terms, repo, ignoreCase));

  return kept;
}

/** Names are judged first, so that nothing is loaded for the refs that they rule out. */
async function countMatches(repo: RepoView, query: Query, signal: AbortSignal): Promise<number> {
  const { terms, problems, scope, showsArchive, ignoreCase } = compileQuery(query);

  await loadRevisionsOf(repo, terms);
  if (problems.length > 0 || unanswerable(terms, repo).length > 0) return 0;

  const byName = terms.filter((term) => needsOf(term) === Needs.names);
  const rest = terms.filter((term) => !byName.includes(term));
  const inScope = refsInScope(repo.snapshot, scope, showsArchive);
  const named = await filterInSlices(repo, inScope, byName, { ignoreCase, signal });
  if (named.length === 0) return 0;

  return (await filterInSlices(repo, named, rest, { ignoreCase, signal })).length;
}

/** Yields each place where a query has matches, as soon as it is found. */
export async function* findElsewhere(
  repo: RepoView,
  query: Query,
  signal: AbortSignal,
): AsyncGenerator<FoundPlace> {
  for (const alternatives of placesToLook(query)) {
    for (const place of alternatives) {
      const count = await countMatches(repo, { ...query, ...place.changes }, signal);
      signal.throwIfAborted();
      if (count === 0) continue;

      yield { ...place, count };
      break;
    }
  }
}
