import { selectTargets } from '../../load/targets.ts';
import type { Command } from '../command.ts';
import { openRepo } from '../open-repo.ts';
import {
  BASE_OPTION,
  CONFIRMATION_OPTIONS,
  FORCE_OPTION,
  KIND_OPTIONS,
  PUSH_OPTIONS,
  QUERY_OPTION,
  WORKTREES_OPTION,
} from '../options.ts';
import { selectorFrom, type SelectorOptions } from '../selector.ts';
import { runUnprotectable, UNPROTECT_OPTION, type UnprotectOptions } from '../unprotect.ts';

type Options = UnprotectOptions &
  SelectorOptions & { readonly push?: boolean; readonly base?: string };

export const command: Command<Options> = {
  name: 'delete',
  summary: 'delete branches, tags or remote-tracking refs',
  description:
    'Delete refs through a plan. A ref whose commits or annotation exist nowhere else is at risk, ' +
    'and is skipped without --force. One that is checked out is not deleted without --worktrees, nor a protected one without --unprotect. ' +
    "Names mean local branches unless they start with 'refs/'.",
  operands: '[name-or-glob...]',
  complete: 'branch',
  options: [
    QUERY_OPTION,
    ...KIND_OPTIONS,
    ...PUSH_OPTIONS,
    WORKTREES_OPTION,
    BASE_OPTION,
    FORCE_OPTION,
    UNPROTECT_OPTION,
    ...CONFIRMATION_OPTIONS,
  ],
  examples: [
    ["refs-tui delete 'inactive-*'", 'show the plan, and ask'],
    ["refs-tui delete --query 'is:landed !is:long-lived age:>90d' --yes", 'from a script'],
    ["refs-tui delete --tags 'v1.*' --force --dry-run", 'see what would happen to some tags'],
  ],

  async run(context, { operands, options }) {
    const selector = selectorFrom('delete', operands, options);

    return runUnprotectable(context, await openRepo(context, options), options, async (repo) => {
      const { names, byState, misses } = await selectTargets(repo, selector);

      return {
        intent: {
          kind: 'delete',
          names,
          byState,
          push: options.push ?? false,
          worktrees: options.worktrees,
        },
        misses,
      };
    });
  },
};
