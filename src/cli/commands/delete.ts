import { selectAllBut } from '../../load/targets.ts';
import { RefsError } from '../../model/errors.ts';
import { selectorFrom, type SelectorOptions } from '../changes/selector.ts';
import { runUnprotectable, UNPROTECT_OPTION, type UnprotectOptions } from '../changes/unprotect.ts';
import type { Command } from '../command.ts';
import { openRepo } from '../open-repo.ts';
import {
  BASE_OPTION,
  CONFIRMATION_OPTIONS,
  FORCE_OPTION,
  KIND_OPTIONS,
  PUSH_OPTIONS,
  QUERY_OPTION,
  SAVE_OPTION,
  WORKTREES_OPTION,
} from '../options.ts';

type Options = UnprotectOptions &
  SelectorOptions & { readonly push?: boolean; readonly base?: string; readonly keep?: string };

function parseKeep(word: string): number {
  if (!/^\d+$/.test(word))
    throw new RefsError('usage', `--keep '${word}' is not a whole number`, 'give one such as 5');

  return Number(word);
}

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
    { flags: '--keep <n>', help: 'spare the n highest tags by version, or the n newest branches' },
    ...PUSH_OPTIONS,
    WORKTREES_OPTION,
    BASE_OPTION,
    FORCE_OPTION,
    UNPROTECT_OPTION,
    SAVE_OPTION,
    ...CONFIRMATION_OPTIONS,
  ],
  examples: [
    ["refs-tui delete 'inactive-*'", 'show the plan, and ask'],
    ["refs-tui delete --query 'is:landed !is:long-lived age:>90d' --yes", 'from a script'],
    ["refs-tui delete --tags 'v1.*' --force --dry-run", 'see what would happen to some tags'],
    ["refs-tui delete --tags 'v*' --keep 3 --force", 'all but the three highest'],
  ],

  async run(context, { operands, options }) {
    const selector = selectorFrom('delete', operands, options);
    const keep = parseKeep(options.keep ?? '0');

    return runUnprotectable(context, await openRepo(context, options), options, async (repo) => {
      const { names, byState, misses, kept } = await selectAllBut(repo, selector, keep);

      return {
        intent: {
          kind: 'delete',
          names,
          byState,
          kept,
          push: options.push ?? false,
          worktrees: options.worktrees,
        },
        misses,
      };
    });
  },
};
