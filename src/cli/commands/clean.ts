import { usualQuery } from '../../engine/query/query.ts';
import { cleanIntent } from '../../operations/targets.ts';
import type { Run } from '../definition.ts';
import { runChange, type ChangeOptions } from '../run-change.ts';
import { openSurvey } from '../survey.ts';

type Options = ChangeOptions & { readonly push?: boolean; readonly base?: string };

export const run: Run<Options> = async (context, { options }) =>
  runChange(context, await openSurvey(context, options), options, (survey) => ({
    intent: cleanIntent(survey, usualQuery(survey.snapshot.settings), options.push ?? false),
  }));
