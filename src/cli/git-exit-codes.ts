import { RefsError } from '../model/errors.ts';
import type { Context } from './command.ts';
import { printProblem } from './output.ts';

const FATAL = 128;
const MISUSE = 129;

/** A mistake to which git would answer with its usage text. */
export class MisuseError extends RefsError {
  constructor(message: string, hint?: string) {
    super('usage', message, hint);
  }
}

/** Runs a command that stands in for one of git's, and gives git's exit code if it fails. */
export async function withGitExitCodes(
  context: Context,
  command: () => Promise<number>,
): Promise<number> {
  try {
    return await command();
  } catch (error) {
    printProblem(context.stderr, error);

    return error instanceof MisuseError ? MISUSE : FATAL;
  }
}
