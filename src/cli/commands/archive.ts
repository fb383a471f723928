import { selectTargets } from '../../load/targets.ts';
import { selectorFrom, type SelectorOptions } from '../changes/selector.ts';
import { runUnprotectable, UNPROTECT_OPTION, type UnprotectOptions } from '../changes/unprotect.ts';
import type { Command } from '../command.ts';
import { openRepo } from '../open-repo.ts';
import {
  CONFIRMATION_OPTIONS,
  FORCE_OPTION,
  QUERY_OPTION,
  SAVE_OPTION,
  WORKTREES_OPTION,
} from '../options.ts';

type Options = UnprotectOptions & SelectorOptions & { readonly restore?: boolean };

export const command: Command<Options> = {
  name: 'archive',
  summary: 'move branches out of sight, or bring them back',
  description: 'Move branches to refs/archive/, with their reflog and config. They never expire.',
  operands: '[name-or-glob...]',
  complete: 'branch',
  options: [
    { flags: '--restore', help: 'bring archived branches back' },
    QUERY_OPTION,
    WORKTREES_OPTION,
    { ...FORCE_OPTION, help: 'include the branches whose worktrees are at risk' },
    UNPROTECT_OPTION,
    SAVE_OPTION,
    ...CONFIRMATION_OPTIONS,
  ],
  examples: [
    ["refs-tui archive 'inactive-*'", 'keep them for the record'],
    ['refs-tui archive --restore experiment/graphql', 'bring one back'],
  ],

  async run(context, { operands, options }) {
    const kind = options.restore ? 'restore' : 'archive';
    const selector = selectorFrom(kind, operands, options);

    return runUnprotectable(context, await openRepo(context), options, async (repo) => {
      const { names, misses } = await selectTargets(repo, {
        ...selector,
        kind: options.restore ? 'archived' : 'branch',
      });

      return { intent: { kind, names, worktrees: options.worktrees }, misses };
    });
  },
};
