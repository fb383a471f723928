import { formatRef } from '../engine/format/index.ts';
import { compileQuery } from '../engine/query/query.ts';
import { display } from '../model/printable.ts';
import { displayName } from '../model/ref.ts';
import { loadFacts } from '../operations/facts.ts';
import { runQuery } from '../operations/query.ts';
import { COLUMNS, folderOf } from '../state/view/table.ts';
import type { Context } from './context.ts';
import type { Invocation } from './definition.ts';
import { viewFrom, type FilterOptions } from './filter-options.ts';
import { printLines, printProblem } from './output.ts';
import { withProgress } from './progress.ts';
import { openSurvey } from './survey.ts';
import { printColumns } from './table.ts';

/** What the screen would show, for where there is no terminal that can show it. */
export async function printTable(
  context: Context,
  invocation: Invocation<FilterOptions>,
): Promise<number> {
  const survey = await openSurvey(context, invocation.options);
  const { query, format } = await viewFrom(invocation, survey);
  const refs = await runQuery(survey, query, (warning) => printProblem(context.stderr, warning));

  if (format) {
    const facts = await loadFacts(survey.session, refs, format.fields);
    printLines(
      context.stdout,
      refs.flatMap((ref) => formatRef(format, ref, facts).split('\n').map(display)),
    );

    return 0;
  }

  await withProgress(context, 'Checking', (progress) => survey.loadColumns(refs, progress));

  const showsKinds = compileQuery(query).scope === 'all';
  printColumns(context.stdout, [
    ['NAME', ...COLUMNS.map(({ title }) => title)],
    ...refs.map((ref) => [
      folderOf(ref, showsKinds) + displayName(ref.name),
      ...COLUMNS.map(({ cell }) => cell(ref, survey).text),
    ]),
  ]);

  return 0;
}
