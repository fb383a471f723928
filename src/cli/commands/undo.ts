import { RefsError } from '../../model/errors.ts';
import { chooseUndo } from '../../operations/history.ts';
import type { Run } from '../definition.ts';
import { printProblem } from '../output.ts';
import { runChange, type ChangeOptions } from '../run-change.ts';
import { parseEntryId } from '../selector.ts';
import { openSurvey } from '../survey.ts';

type Options = ChangeOptions & { readonly push: boolean };

export const run: Run<Options> = async (context, { operands: [word], options }) => {
  const given = word === undefined ? undefined : parseEntryId(word);

  return runChange(context, await openSurvey(context, { isUndo: true }), options, ({ session }) => {
    const { id, warnings } =
      given === undefined ? chooseUndo(session) : { id: given, warnings: [] };

    for (const warning of warnings) printProblem(context.stderr, warning);
    if (id === undefined) throw new RefsError('journal', 'there is nothing to undo');

    return { intent: { kind: 'undo', id, push: options.push } };
  });
};
