import { selectTargets } from '../../operations/targets.ts';
import type { Run } from '../definition.ts';
import { runChange, type ChangeOptions } from '../run-change.ts';
import { selectorFrom, type SelectorOptions } from '../selector.ts';
import { openSurvey } from '../survey.ts';

type Options = ChangeOptions & SelectorOptions & { readonly restore?: boolean };

export const run: Run<Options> = async (context, { operands, options }) => {
  const kind = options.restore ? 'restore' : 'archive';
  const selector = selectorFrom(kind, operands, options);

  return runChange(context, await openSurvey(context), options, async (survey) => {
    const { names, misses } = await selectTargets(survey, {
      ...selector,
      kind: options.restore ? 'archived' : 'branch',
    });

    return { intent: { kind, names }, misses };
  });
};
