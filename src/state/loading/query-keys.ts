// Which parts of a query the slow work depends on, as keys under which its results are kept.
import { Needs, needsOf } from '../../engine/query/filter.ts';
import type { CompiledQuery } from '../../engine/query/query.ts';
import type { Term } from '../../engine/query/term.ts';

export function scopeKeyOf({ scope, showsArchive }: CompiledQuery): string {
  return scope === 'all' && showsArchive ? 'all with archive' : scope;
}

export function orderKeyOf(query: CompiledQuery): string {
  return JSON.stringify([scopeKeyOf(query), query.ignoreCase, query.sort]);
}

export function termsNeedingData({ terms }: CompiledQuery): Term[] {
  return terms.filter((term) => needsOf(term) !== Needs.names);
}

export function termsKeyOf(query: CompiledQuery): string {
  return JSON.stringify([scopeKeyOf(query), query.showsRoots, termsNeedingData(query)]);
}
