import type { RepoView } from '../../load/repo-view.ts';
import { RefsError } from '../../model/errors.ts';
import { chooseUndo } from '../../undo/operation-log.ts';
import { runChange, type ChangeOptions } from '../changes/run-change.ts';
import { parseEntryId } from '../changes/selector.ts';
import type { Command } from '../command.ts';
import { openRepo } from '../open-repo.ts';
import { CONFIRMATION_OPTIONS, FORCE_OPTION, NO_VERIFY_OPTION } from '../options.ts';
import { printJson, printProblem } from '../output.ts';

type Options = ChangeOptions & { readonly push: boolean };

/** A damaged entry does not count as "nothing to undo", and still gets its warning. */
function hasNothingToUndo({ session }: RepoView): boolean {
  const { id, warnings } = chooseUndo(session);

  return id === undefined && warnings.length === 0;
}

function idleUndoAsJson({ dryRun = false }: Options) {
  return { action: 'undo', dryRun, id: null, refs: [], leftAlone: [], unmatched: [] };
}

export const command: Command<Options> = {
  name: 'undo',
  summary: 'take an operation back',
  description:
    'Put back the refs, reflogs and config that an operation changed, even after git has pruned ' +
    'their commits. A ref that has changed since is left alone. Without an id, each undo goes one ' +
    'operation further back. Undoing an undo does the operation again, and a ref that is at risk ' +
    'in it needs --force again.',
  operands: '[id]',
  options: [
    { flags: '--no-push', help: 'leave servers as they are' },
    NO_VERIFY_OPTION,
    FORCE_OPTION,
    ...CONFIRMATION_OPTIONS,
  ],
  examples: [
    ['refs-tui undo', 'the last operation'],
    ['refs-tui undo 1 --dry-run', 'see what undoing an earlier one would do'],
  ],

  async run(context, { operands: [word], options }) {
    const given = word === undefined ? undefined : parseEntryId(word);

    const repo = await openRepo(context, { isUndo: true });

    if (options.ignoreUnmatch && given === undefined && hasNothingToUndo(repo)) {
      if (options.json) printJson(context.stdout, idleUndoAsJson(options));

      return 0;
    }

    return runChange(context, repo, options, ({ session }) => {
      const { id, warnings } =
        given === undefined ? chooseUndo(session) : { id: given, warnings: [] };

      for (const warning of warnings) printProblem(context.stderr, warning);
      if (id === undefined)
        throw new RefsError(
          'journal',
          'there is nothing to undo',
          "'refs-tui history' lists what was done",
        );

      return { intent: { kind: 'undo', id, push: options.push } };
    });
  },
};
