import { selectTargets } from '../../operations/targets.ts';
import type { Run } from '../definition.ts';
import { runChange, type ChangeOptions } from '../run-change.ts';
import { selectorFrom, type SelectorOptions } from '../selector.ts';
import { openSurvey } from '../survey.ts';

type Options = ChangeOptions &
  SelectorOptions & { readonly push?: boolean; readonly base?: string };

export const run: Run<Options> = async (context, { operands, options }) => {
  const selector = selectorFrom('delete', operands, options);

  return runChange(context, await openSurvey(context, options), options, async (survey) => {
    const { names, misses } = await selectTargets(survey, selector);

    return { intent: { kind: 'delete', names, push: options.push ?? false }, misses };
  });
};
