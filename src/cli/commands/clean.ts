import { usualQuery } from '../../engine/query/query.ts';
import { cleanIntent, selectTargets } from '../../operations/targets.ts';
import type { Run } from '../definition.ts';
import { runChange, type ChangeOptions } from '../run-change.ts';
import { openSurvey } from '../survey.ts';

type Options = ChangeOptions & {
  readonly push?: boolean;
  readonly base?: string;
  readonly query?: string;
};

export const run: Run<Options> = async (context, { options }) => {
  const { query = '*', push = false } = options;

  return runChange(context, await openSurvey(context, options), options, async (survey) => {
    const { names } = await selectTargets(survey, { kind: 'branch', operands: [], query });

    return { intent: cleanIntent(survey, usualQuery(survey.snapshot.settings), push, names) };
  });
};
