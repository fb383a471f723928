import { toBytes } from '../model/bytes.ts';
import { findInterruption } from '../operations/history.ts';
import { Survey } from '../operations/survey.ts';
import type { Context } from './context.ts';
import { printProblem } from './output.ts';

/** Opens the repository, and first says what the user should know about it. */
export async function openSurvey(
  context: Context,
  { base, isUndo }: { base?: string; isUndo?: boolean } = {},
): Promise<Survey> {
  const session = await context.open();
  const survey = await Survey.take(session, { base: base === undefined ? null : toBytes(base) });
  const interruption = findInterruption(
    session,
    isUndo ? 'undo starts from there' : "'refs-tui undo' puts things right",
  );

  for (const problem of [
    ...survey.snapshot.settings.problems,
    ...(interruption ? [interruption] : []),
  ]) {
    printProblem(context.stderr, problem);
  }

  return survey;
}
