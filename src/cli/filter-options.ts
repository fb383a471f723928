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
import type { Context, Invocation, OptionDefinition } from './command.ts';
import { BASE_OPTION } from './options.ts';

export const SEARCH_OPTION: OptionDefinition = {
  flags: '--query <query>',
  help: 'only refs that match, as after / on the screen',
};

function relation(flags: string, help: string): OptionDefinition {
  return { flags, help, repeatable: true, complete: 'ref' };
}

export const FILTER_OPTIONS: readonly OptionDefinition[] = [
  SEARCH_OPTION,
  {
    flags: '--exclude <glob>',
    help: 'hide matching refs; x on the screen shows them',
    repeatable: true,
  },
  relation('--merged [rev]', 'only refs that the revision (default HEAD) reaches'),
  relation('--no-merged [rev]', 'only refs that it does not reach'),
  relation('--contains [rev]', 'only refs that contain the commit (default HEAD)'),
  relation('--no-contains [rev]', 'only refs that do not contain it'),
  relation('--points-at <rev>', 'only refs that point at the object'),
  { flags: '--include-root-refs', help: 'also show HEAD and the other root refs' },
  { flags: '--start-after <ref>', help: 'only refs whose full name comes after this one' },
  { flags: '--count <n>', help: 'show at most this many refs' },
  { flags: '--ignore-case', help: 'ignore case in patterns and sorting' },
  {
    flags: '--sort <key>',
    help: 'a column or a field of git; the last key is the primary one',
    repeatable: true,
  },
  { flags: '--no-sort', help: 'forget earlier keys, and go by name' },
  { flags: '--format <format>', help: 'lay rows out as git for-each-ref would' },
  BASE_OPTION,
];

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
    throw new RefsError(
      'usage',
      `--count needs a whole number, not '${text}'`,
      'write it as --count=10',
    );

  return Number(text) || Infinity;
}

/** A plain word that names no ref is far more likely a misspelt command than a pattern. */
export function assertNoMisspeltCommand(
  { commands }: Context,
  word: string | undefined,
  { snapshot }: RepoView,
): void {
  if (word === undefined || !/^[a-z-]+$/.test(word) || word === 'refs') return;
  if (snapshot.refs.some(({ name }) => shortName(name) === word || name.endsWith(`/${word}`)))
    return;

  const hint = didYouMean(word, Object.keys(commands)) ?? `to search, use --query ${word}`;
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
