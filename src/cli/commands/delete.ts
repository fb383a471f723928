import { selectTargets } from '../../load/targets.ts';
import type { Run } from '../definition.ts';
import { openRepo } from '../open-repo.ts';
import { runChange, type ChangeOptions } from '../run-change.ts';
import { selectorFrom, type SelectorOptions } from '../selector.ts';

type Options = ChangeOptions &
  SelectorOptions & { readonly push?: boolean; readonly base?: string };

export const run: Run<Options> = async (context, { operands, options }) => {
  const selector = selectorFrom('delete', operands, options);

  return runChange(context, await openRepo(context, options), options, async (repo) => {
    const { names, misses } = await selectTargets(repo, selector);

    return { intent: { kind: 'delete', names, push: options.push ?? false }, misses };
  });
};
