import { RefsError } from '../../model/errors.ts';
import { chooseUndo } from '../../undo/operation-log.ts';
import type { Run } from '../definition.ts';
import { openRepo } from '../open-repo.ts';
import { printProblem } from '../output.ts';
import { runChange, type ChangeOptions } from '../run-change.ts';
import { parseEntryId } from '../selector.ts';

type Options = ChangeOptions & { readonly push: boolean };

export const run: Run<Options> = async (context, { operands: [word], options }) => {
  const given = word === undefined ? undefined : parseEntryId(word);

  return runChange(context, await openRepo(context, { isUndo: true }), options, ({ session }) => {
    const { id, warnings } =
      given === undefined ? chooseUndo(session) : { id: given, warnings: [] };

    for (const warning of warnings) printProblem(context.stderr, warning);
    if (id === undefined) throw new RefsError('journal', 'there is nothing to undo');

    return { intent: { kind: 'undo', id, push: options.push } };
  });
};
