import { parseField, type Facts, type Field } from '../../engine/fields/index.ts';
import type { Format } from '../../engine/format/index.ts';
import { comparatorFor, sortRefs, type SortKey } from '../../engine/sort.ts';
import type { RefsError } from '../../model/errors.ts';
import type { Ref } from '../../model/ref.ts';
import type { RepoReader } from '../repo-reader.ts';
import { firstFailure, probesFor } from './failures.ts';
import { selectRefs, type Selection, type Warn } from './select.ts';

export interface ListRequest extends Selection {
  readonly format: Format;
  /** The primary key comes first. */
  readonly sortKeys: readonly SortKey[];
  /** 0 for no limit. */
  readonly count: number;
  readonly query?: string;
}

export interface Listing {
  readonly refs: readonly Ref[];
  readonly facts: Facts;
  /** What stopped the listing after {@link refs}. */
  readonly error?: RefsError;
}

/** What git works out for each ref; `--points-at` makes it look at the object too. */
function fieldsOf({ format, sortKeys, pointsAt }: ListRequest): Field[] {
  const implied = pointsAt.length > 0 ? [parseField('objecttype')] : [];

  return [...format.fields, ...sortKeys.map((key) => key.field), ...implied];
}

/** Whether git would print each ref as it reads it, in the order of names. */
function printsAsRead(request: ListRequest): boolean {
  const { sortKeys, commits, ignoreCase } = request;
  const [key, secondKey] = sortKeys;
  if (!key) return true;

  const isByName = key.field.name === 'refname' && !key.descending && !key.byVersion && !ignoreCase;
  const walksHistory =
    commits.merged.length + commits.noMerged.length > 0 ||
    fieldsOf(request).some(({ name }) => name === 'ahead-behind' || name === 'is-base');

  return isByName && !secondKey && !walksHistory;
}

async function sorted(repo: RepoReader, refs: Ref[], request: ListRequest): Promise<Ref[]> {
  const { sortKeys } = request;
  const facts = await repo.loadFields(
    refs,
    sortKeys.map((key) => key.field),
  );
  const comparators = sortKeys.map((key) => comparatorFor(key, refs, facts, request));

  return sortRefs(refs, comparators, request);
}

async function queried(
  repo: RepoReader,
  refs: Ref[],
  query: string | undefined,
  warn: Warn,
): Promise<Ref[]> {
  if (query === undefined) return refs;

  const { filterByQuery } = await import('../query.ts');

  return filterByQuery(repo, refs, query, warn);
}

/** The refs that `git for-each-ref` would print, with the facts to format them. */
export async function listRefs(
  repo: RepoReader,
  request: ListRequest,
  warn: Warn,
): Promise<Listing> {
  const { format, count, query } = request;
  const fields = fieldsOf(request);
  const probes = probesFor(fields);
  const isSorted = !printsAsRead(request);

  const selected = await selectRefs(repo, request, warn);
  const ordered = isSorted ? await sorted(repo, selected, request) : selected;
  const shown = (await queried(repo, ordered, query, warn)).slice(0, count || undefined);

  // `is-base` chooses among all the refs that pass git's filters, in the order of their names.
  const compared = format.fields.some(({ name }) => name === 'is-base') ? selected : shown;
  const facts = await repo.loadFields(compared, [...format.fields, ...probes]);

  // Before git sorts, it works out every field of every ref, so one failure leaves no output.
  if (isSorted) {
    const ofAll =
      compared.length < selected.length ? await repo.loadFields(selected, probes) : facts;
    const early = firstFailure(selected, fields, ofAll);
    if (early) throw early.error;
  }

  const failure = firstFailure(shown, fields, facts, format.flaw && [format.flaw]);

  return { refs: shown.slice(0, failure?.position), facts, error: failure?.error };
}
