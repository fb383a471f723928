import { usualQuery } from '../../engine/query/query.ts';
import { cleanIntent, remotesToClean, selectForClean } from '../../load/clean-targets.ts';
import { runChange, type ChangeOptions } from '../changes/run-change.ts';
import type { Command } from '../command.ts';
import { openRepo } from '../open-repo.ts';
import {
  BASE_OPTION,
  CONFIRMATION_OPTIONS,
  PUSH_OPTIONS,
  QUERY_OPTION,
  SAVE_OPTION,
  WORKTREES_OPTION,
} from '../options.ts';

type Options = ChangeOptions & {
  readonly push?: boolean;
  readonly remotes?: boolean;
  readonly base?: string;
  readonly query?: string;
};

export const command: Command<Options> = {
  name: 'clean',
  summary: 'delete the branches that have provably landed',
  description:
    'Propose, in one plan, every local branch that is proven to be merged, squashed or rebased into ' +
    'the base. Branches that are only stale, or whose upstream is gone, are listed and left alone, ' +
    'as are long-lived ones, and those in refs-tui.exclude or with branch.<name>.deleteMerged=false. ' +
    'With --remotes it proposes the branches of the remote that you push to, or of those that the ' +
    "query names, as in 'upstream/*'. Only --push changes a server.",
  options: [
    { ...QUERY_OPTION, help: 'consider only the branches that these exact terms select' },
    { flags: '-r, --remotes', help: "a server's branches, whoever made them" },
    ...PUSH_OPTIONS,
    { ...WORKTREES_OPTION, help: 'also remove their worktrees, if safe and idle for a day' },
    BASE_OPTION,
    SAVE_OPTION,
    ...CONFIRMATION_OPTIONS,
  ],
  examples: [
    ['refs-tui clean', 'show the plan, and ask'],
    ["refs-tui clean --query '!fix/*' --yes", 'all but the fixes'],
    ['refs-tui clean --dry-run --json', 'the plan, for a script'],
    ['refs-tui clean --remotes --push --save landed.plan', "give notice of a server's clean-up"],
  ],

  async run(context, { options }) {
    const { query = '*', push = false } = options;

    return runChange(context, await openRepo(context, options), options, async (repo) => {
      const { snapshot } = repo;
      const among = await selectForClean(repo, query, options.remotes ? 'remote' : 'branch');
      const remotes = options.remotes ? remotesToClean(snapshot, query) : undefined;
      const intent = cleanIntent(repo, usualQuery(snapshot.settings), { push, remotes, among });

      return { intent: { ...intent, worktrees: options.worktrees } };
    });
  },
};
