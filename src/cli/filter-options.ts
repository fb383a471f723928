// The flags that the screen shares with `list`, turned into the one Query value.
import { parseFormat, type Format } from '../engine/format/index.ts';
import { unanswerable } from '../engine/query/filter.ts';
import { parseOrderKey } from '../engine/query/order-key.ts';
import { writeTerm } from '../engine/query/parse-terms.ts';
import { compileQuery, usualQuery, type Query } from '../engine/query/query.ts';
import { assertNoProblems, loadRevisionsOf } from '../load/query.ts';
import type { RepoView } from '../load/repo-view.ts';
import { RefsError } from '../model/errors.ts';
import { shortName } from '../model/ref.ts';
import { toBytes } from '../text/bytes.ts';
import { didYouMean } from '../text/words.ts';
import type { Invocation } from './definition.ts';
import { COMMANDS } from './definitions/index.ts';

export interface FilterOptions {
  readonly query?: string;
  readonly exclude?: readonly string[];
  readonly merged?: readonly string[];
  readonly noMerged?: readonly string[];
  readonly contains?: readonly string[];
  readonly noContains?: readonly string[];
  readonly pointsAt?: readonly string[];
  readonly includeRootRefs?: boolean;
  readonly startAfter?: string;
  readonly count?: string;
  readonly ignoreCase?: boolean;
  /** False after `--no-sort`. */
  readonly sort?: readonly string[] | false;
  readonly format?: string;
  readonly base?: string;
}

/** They become terms on the query line, where they can be seen and edited. */
function relationTerms(options: FilterOptions): string[] {
  const relations = {
    merged: options.merged,
    'no-merged': options.noMerged,
    contains: options.contains,
    'no-contains': options.noContains,
    'points-at': options.pointsAt,
  };

  return Object.entries(relations).flatMap(([relation, revisions = []]) =>
    revisions.map((revision) => writeTerm(relation, revision || 'HEAD')),
  );
}

function countFrom(text = '0'): number {
  if (!/^\d+$/.test(text))
    throw new RefsError('usage', `--count needs a whole number, not '${text}'`);

  return Number(text) || Infinity;
}

/** A plain word that names no ref is far more likely a misspelt command than a pattern. */
function assertNoMisspeltCommand(word: string | undefined, { snapshot }: RepoView): void {
  if (word === undefined || !/^[a-z-]+$/.test(word) || word === 'refs') return;
  if (snapshot.refs.some(({ name }) => shortName(name) === word || name.endsWith(`/${word}`)))
    return;

  const hint =
    didYouMean(
      word,
      COMMANDS.map(({ name }) => name),
    ) ?? `to search, use --query ${word}`;
  throw new RefsError('usage', `'${word}' is neither a command nor a ref`, hint);
}

/** Throws at anything wrong in the flags, so that it is said before the screen opens. */
export async function viewFrom(
  { operands, options }: Invocation<FilterOptions>,
  repo: RepoView,
): Promise<{ query: Query; format: Format | null }> {
  const usual = usualQuery(repo.snapshot.settings);
  const sort = options.sort === false ? ['name'] : (options.sort ?? usual.sort);
  const excluded = new Set([
    ...repo.snapshot.settings.exclude,
    ...(options.exclude ?? []).map(toBytes),
  ]);

  assertNoMisspeltCommand(operands[0], repo);
  sort.forEach(parseOrderKey);

  const query: Query = {
    ...usual,
    scope: operands.length > 0 ? 'all' : usual.scope,
    text: [...relationTerms(options), options.query].filter(Boolean).join(' '),
    patterns: operands.map(toBytes),
    exclusions: Array.from(excluded, (glob) => ({ glob, isOn: true })),
    showsRoots: options.includeRootRefs ?? false,
    sort,
    ignoreCase: options.ignoreCase ?? false,
    startAfter: toBytes(options.startAfter ?? ''),
    count: countFrom(options.count),
  };
  const { terms, problems } = compileQuery(query);

  assertNoProblems(problems);
  await loadRevisionsOf(repo, terms);
  assertNoProblems(unanswerable(terms, repo));

  return {
    query,
    format: options.format === undefined ? null : parseFormat(toBytes(options.format)),
  };
}
