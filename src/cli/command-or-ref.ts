// `refs-tui WORD` prints the refs of that name, and a command added later must not take that from a script.
import { nameGlob } from '../engine/name-glob.ts';
import { RefsError } from '../model/errors.ts';
import { remotesOf } from '../model/upstream.ts';
import type { Context } from './command.ts';

/** The commands of 1.0.0. This list never grows: every other command gives way to a ref. */
const FIRST_COMMANDS = new Set([
  'status',
  'pick',
  'delete',
  'rename',
  'archive',
  'clean',
  'undo',
  'history',
  'forget',
  'list',
  'check-ref-format',
  'verify',
  'migrate',
  'completion',
  '__complete',
]);

/** Whether there is a terminal that can show the screen. */
export function hasTerminal({ stdin, stdout, env }: Context): boolean {
  return Boolean(stdin.isTTY && stdout.isTTY) && env.TERM !== 'dumb';
}

/** Whether a command's name, given alone and with no terminal, stands for a ref instead. */
export async function meansRef(context: Context, name: string): Promise<boolean> {
  if (FIRST_COMMANDS.has(name) || hasTerminal(context)) return false;

  try {
    const { repository } = await context.open();
    const [config, refs] = await Promise.all([repository.readConfig(), repository.readRefs()]);
    const matches = nameGlob(name, { remotes: remotesOf(config) });

    return refs.some((ref) => matches(ref.name));
  } catch (error) {
    // The command itself says what is wrong with the repository, if it needs one.
    if (error instanceof RefsError) return false;
    throw error;
  }
}
