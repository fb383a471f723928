import { requestOfSaved } from '../../load/saved-plan.ts';
import { readPlanFile } from '../changes/plan-file.ts';
import { runUnprotectable, UNPROTECT_OPTION, type UnprotectOptions } from '../changes/unprotect.ts';
import type { Command } from '../command.ts';
import { openRepo } from '../open-repo.ts';
import {
  BASE_OPTION,
  CONFIRMATION_OPTIONS,
  FORCE_OPTION,
  NO_VERIFY_OPTION,
  WORKTREES_OPTION,
} from '../options.ts';

type Options = UnprotectOptions & { readonly push: boolean; readonly base?: string };

export const command: Command<Options> = {
  name: 'apply',
  summary: 'carry out a plan that was saved with --save',
  description:
    'Judge every row of a saved plan afresh, and apply the result as one operation. A ref that has ' +
    'moved, or has an open pull request, is spared and named. The file grants nothing: what is at ' +
    "risk still needs --force, and changing a server still takes the word 'yes' or --yes.",
  operands: '<file>',
  complete: 'file',
  options: [
    { flags: '--no-push', help: 'leave servers as they are' },
    NO_VERIFY_OPTION,
    WORKTREES_OPTION,
    BASE_OPTION,
    FORCE_OPTION,
    UNPROTECT_OPTION,
    ...CONFIRMATION_OPTIONS,
  ],
  examples: [
    [
      'refs-tui clean --save landed.plan && refs-tui apply landed.plan',
      'save, show again, and ask',
    ],
  ],

  async run(context, { operands: [file = ''], options }) {
    const saved = readPlanFile(context.cwd, file);

    return runUnprotectable(context, await openRepo(context, options), options, (repo) => {
      const { intent, misses } = requestOfSaved(repo, saved, options.push);

      return { intent: { ...intent, worktrees: options.worktrees }, misses };
    });
  },
};
