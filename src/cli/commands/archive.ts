import { selectTargets } from '../../load/targets.ts';
import type { Run } from '../definition.ts';
import { openRepo } from '../open-repo.ts';
import { runChange, type ChangeOptions } from '../run-change.ts';
import { selectorFrom, type SelectorOptions } from '../selector.ts';

type Options = ChangeOptions & SelectorOptions & { readonly restore?: boolean };

export const run: Run<Options> = async (context, { operands, options }) => {
  const kind = options.restore ? 'restore' : 'archive';
  const selector = selectorFrom(kind, operands, options);

  return runChange(context, await openRepo(context), options, async (repo) => {
    const { names, misses } = await selectTargets(repo, {
      ...selector,
      kind: options.restore ? 'archived' : 'branch',
    });

    return { intent: { kind, names }, misses };
  });
};
