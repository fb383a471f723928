import { isGone } from '../../engine/query/knowledge.ts';
import { EVERYTHING } from '../../engine/query/query.ts';
import { toText } from '../../model/bytes.ts';
import { display } from '../../model/printable.ts';
import { kindOf, type Ref } from '../../model/ref.ts';
import { upstreamOf } from '../../model/upstream.ts';
import { runQuery } from '../../operations/query.ts';
import type { Survey } from '../../operations/survey.ts';
import { explain } from '../../state/view/explain.ts';
import { statusOf } from '../../state/view/cells.ts';
import type { Run } from '../definition.ts';
import { printJson, printProblem } from '../output.ts';
import { withProgress } from '../progress.ts';
import { openSurvey } from '../survey.ts';
import { printColumns } from '../table.ts';

interface Options {
  readonly base?: string;
  readonly query?: string;
  readonly json?: boolean;
}

function asJson(ref: Ref, survey: Survey) {
  const { snapshot } = survey;
  const verdict = survey.verdictOf(ref);
  const distance = survey.distanceOf(ref);
  const upstream = upstreamOf(snapshot.config, ref.name)?.tracking;

  return {
    ref: toText(ref.name),
    oid: ref.oid,
    verdict: verdict?.kind ?? 'unknown',
    landedAs: verdict?.landedAs ?? null,
    ahead: distance?.ahead ?? null,
    behind: distance?.behind ?? null,
    uniqueCommits: survey.uniqueCommitsOf(ref) ?? (ref.oid && verdict ? 0 : null),
    landedCommits: verdict?.landedCommits ?? null,
    base:
      snapshot.base.refs[0] === undefined
        ? (snapshot.base.tips[0] ?? null)
        : toText(snapshot.base.refs[0]),
    upstream: upstream ? toText(upstream) : null,
    gone: isGone(ref, snapshot),
    protected: survey.protection(ref.name) !== null,
    explanation: explain(ref, survey),
  };
}

export const run: Run<Options> = async (context, { options }) => {
  const survey = await openSurvey(context, options);

  const refs = await withProgress(context, 'Checking', async (progress) => {
    const matches = await runQuery(
      survey,
      {
        ...EVERYTHING,
        scope: 'branches',
        sort: ['name'],
        text: options.query ?? '',
      },
      (warning) => printProblem(context.stderr, warning),
    );

    await survey.loadColumns(matches, progress);
    await survey.session.loadObjects(matches.map((ref) => survey.verdictOf(ref)?.landedAs ?? null));

    return matches;
  });

  if (options.json) {
    printJson(
      context.stdout,
      refs.map((ref) => asJson(ref, survey)),
    );
  } else {
    const prefixLength = refs.every(({ name }) => kindOf(name) === 'branch')
      ? 'refs/heads/'.length
      : 0;
    printColumns(
      context.stdout,
      refs.map((ref) => [
        display(ref.name.slice(prefixLength)),
        statusOf(ref, survey).text,
        explain(ref, survey),
      ]),
    );
  }

  if (refs.length > 0 || options.query === undefined) return 0;
  printProblem(context.stderr, 'no ref matches the query');

  return 1;
};
