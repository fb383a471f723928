import { statusOf } from '../../display/cells.ts';
import { explain } from '../../display/explain.ts';
import { EVERYTHING } from '../../engine/query/query.ts';
import { runQuery } from '../../load/query.ts';
import { RefsError } from '../../model/errors.ts';
import { kindOf } from '../../model/ref.ts';
import { display } from '../../text/printable.ts';
import type { Command } from '../command.ts';
import { SEARCH_OPTION } from '../filter-options.ts';
import { openRepo } from '../open-repo.ts';
import { BASE_OPTION, JSON_OPTION } from '../options.ts';
import { printJson, printProblem } from '../output.ts';
import { withProgress } from '../progress.ts';
import { statusAsJson } from '../status-json.ts';
import { printColumns } from '../table.ts';

interface Options {
  readonly base?: string;
  readonly query?: string;
  readonly json?: boolean;
  readonly byAuthor?: boolean;
  readonly markdown?: boolean;
}

function assertOneForm({ byAuthor, markdown, json }: Options): void {
  if (markdown && !byAuthor)
    throw new RefsError('usage', '--markdown is a form of the report by author', 'add --by-author');
  if (markdown && json)
    throw new RefsError('usage', '--markdown and --json cannot be combined', 'give one of them');
}

export const command: Command<Options> = {
  name: 'status',
  summary: 'tell which branches have landed, with the evidence',
  description:
    'Give each local branch a verdict against the base: merged, squashed, rebased, partial, ' +
    'unmerged, unrelated or unknown. It works offline and writes nothing.',
  options: [
    BASE_OPTION,
    SEARCH_OPTION,
    { flags: '--by-author', help: 'only the stale branches, grouped by owner' },
    { flags: '--markdown', help: 'with --by-author, as tables to paste into an issue' },
    JSON_OPTION,
  ],
  examples: [
    ['refs-tui status', 'every local branch'],
    ["refs-tui status --query 'is:remote is:landed' --json", 'finished branches on servers'],
    ['refs-tui status --by-author --markdown --query is:remote', 'a report for the team'],
  ],

  async run(context, { options }) {
    assertOneForm(options);

    const repo = await openRepo(context, options);

    const refs = await withProgress(context, 'Checking', async (progress) => {
      const matches = await runQuery(
        repo,
        {
          ...EVERYTHING,
          scope: 'branches',
          sort: ['name'],
          text: options.query ?? '',
        },
        (warning) => printProblem(context.stderr, warning),
      );

      await repo.loadColumns(matches, progress);
      await repo.session.loadObjects(matches.map((ref) => repo.verdictOf(ref)?.landedAs ?? null));

      return matches;
    });

    if (options.byAuthor) {
      const { printByAuthor } = await import('../by-author.ts');
      await printByAuthor(context, repo, refs, options);
    } else if (options.json) {
      printJson(
        context.stdout,
        refs.map((ref) => statusAsJson(ref, repo)),
      );
    } else {
      const prefixLength = refs.every(({ name }) => kindOf(name) === 'branch')
        ? 'refs/heads/'.length
        : 0;
      printColumns(
        context.stdout,
        refs.map((ref) => [
          display(ref.name.slice(prefixLength)),
          statusOf(ref, repo).text,
          explain(ref, repo),
        ]),
      );
    }

    if (refs.length > 0 || options.query === undefined) return 0;
    printProblem(
      context.stderr,
      'no ref matches the query; try fewer terms, or is:remote or is:tag for those',
    );

    return 1;
  },
};
