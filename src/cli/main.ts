import { version } from '../../package.json';
import { Session } from '../load/session.ts';
import { RefsError } from '../model/errors.ts';
import type { Context, Surroundings } from './context.ts';
import type { CommandDefinition, Invocation } from './definition.ts';
import { COMMANDS } from './definitions/index.ts';
import { SCREEN } from './definitions/screen.ts';
import { COMPLETE } from './definitions/shell.ts';
import { takeGlobalOptions } from './global-options.ts';
import { printLines, printProblem } from './output.ts';

function asksForHelp(words: readonly string[]): boolean {
  const end = words.indexOf('--');

  return words
    .slice(0, end < 0 ? undefined : end)
    .some((word) => word === '--help' || word === '-h');
}

async function invocationOf(
  definition: CommandDefinition,
  words: readonly string[],
): Promise<Invocation> {
  // A bare `refs-tui` is the start that people wait for, and it needs no parser.
  if (definition.parsesLikeGit || (definition === SCREEN && words.length === 0)) {
    return { operands: words, options: {} as never };
  }

  const { parseArguments } = await import('./parse-arguments.ts');

  return parseArguments(definition, words);
}

async function dispatch(context: Context, words: readonly string[]): Promise<number> {
  const isHelpCommand = words[0] === 'help';
  const command = [...COMMANDS, COMPLETE].find(({ name }) => name === words[isHelpCommand ? 1 : 0]);
  const definition = command ?? SCREEN;
  const ownWords = command ? words.slice(1) : words;

  if (words[0] === '--version') {
    printLines(context.stdout, [`refs-tui ${version}`]);

    return 0;
  }

  if (isHelpCommand || (definition !== COMPLETE && asksForHelp(ownWords))) {
    const { helpFor } = await import('./help.ts');
    printLines(context.stdout, helpFor(definition, command ? [] : COMMANDS));

    return 0;
  }

  const [invocation, { run }] = await Promise.all([
    invocationOf(definition, ownWords),
    definition.load(),
  ]);

  return run(context, invocation);
}

/** Runs one command line, and gives its exit code. */
export async function main(words: readonly string[], surroundings: Surroundings): Promise<number> {
  const sessions: Session[] = [];

  try {
    const { cwd, backend, rest } = takeGlobalOptions(words, surroundings.cwd);
    const open = async () => {
      const session = await Session.open({ ...surroundings, cwd, backend });
      sessions.push(session);

      return session;
    };

    return await dispatch({ ...surroundings, cwd, backend, open }, rest);
  } catch (error) {
    printProblem(surroundings.stderr, error);

    return error instanceof RefsError && error.kind === 'usage' ? 2 : 1;
  } finally {
    for (const session of sessions) session.close();
  }
}
