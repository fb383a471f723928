import { usualQuery } from '../../engine/query/query.ts';
import { cleanIntent, selectTargets } from '../../load/targets.ts';
import type { Run } from '../definition.ts';
import { openRepo } from '../open-repo.ts';
import { runChange, type ChangeOptions } from '../run-change.ts';

type Options = ChangeOptions & {
  readonly push?: boolean;
  readonly base?: string;
  readonly query?: string;
};

export const run: Run<Options> = async (context, { options }) => {
  const { query = '*', push = false } = options;

  return runChange(context, await openRepo(context, options), options, async (repo) => {
    const { names } = await selectTargets(repo, { kind: 'branch', operands: [], query });

    return { intent: cleanIntent(repo, usualQuery(repo.snapshot.settings), push, names) };
  });
};
