import { COLUMNS, folderOf, PULL_REQUEST_COLUMN } from '../display/columns.ts';
import { formatRef } from '../engine/format/index.ts';
import { compileQuery } from '../engine/query/query.ts';
import { runQuery } from '../load/query.ts';
import { displayName } from '../model/ref.ts';
import { display } from '../text/printable.ts';
import type { Context, Invocation } from './command.ts';
import { assertNoMisspeltCommand, viewFrom, type FilterOptions } from './filter-options.ts';
import { openRepo } from './open-repo.ts';
import { printLines, printProblem } from './output.ts';
import { withProgress } from './progress.ts';
import { printColumns } from './table.ts';

/** What the screen would show, for where there is no terminal that can show it. */
export async function printTable(
  context: Context,
  invocation: Invocation<FilterOptions>,
): Promise<number> {
  const repo = await openRepo(context, invocation.options);
  assertNoMisspeltCommand(context, invocation.operands[0], repo);

  const { query, format } = await viewFrom(invocation, repo);
  const refs = await runQuery(repo, query, (warning) => printProblem(context.stderr, warning));

  if (format) {
    const facts = await repo.loadFields(refs, format.fields);
    printLines(
      context.stdout,
      refs.flatMap((ref) => formatRef(format, ref, facts).split('\n').map(display)),
    );

    return 0;
  }

  await withProgress(context, 'Checking', (progress) => repo.loadColumns(refs, progress));

  const showsKinds = compileQuery(query).scope === 'all';
  const columns = COLUMNS.filter(
    (column) => column !== PULL_REQUEST_COLUMN || repo.pullRequests.areKnown,
  );

  printColumns(context.stdout, [
    ['NAME', ...columns.map(({ title }) => title)],
    ...refs.map((ref) => [
      folderOf(ref, showsKinds) + displayName(ref.name),
      ...columns.map(({ cell }) => cell(ref, repo).text),
    ]),
  ]);

  return 0;
}
