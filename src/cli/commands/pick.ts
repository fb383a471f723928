import { openSync } from 'node:fs';
import { ReadStream, WriteStream } from 'node:tty';
import type { TerminalStreams } from '../../../components/terminal.ts';
import { formatRef, parseFormat } from '../../engine/format/index.ts';
import { loadFacts } from '../../load/fields/index.ts';
import { RefsError } from '../../model/errors.ts';
import { asLines } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import type { Context } from '../context.ts';
import type { Run } from '../definition.ts';
import type { FilterOptions } from '../filter-options.ts';
import { exitCodeOf, openScreen } from '../open-screen.ts';
import { printLines, writeBytes } from '../output.ts';

const CANCELLED = 130;
const [KEYBOARD, DISPLAY] =
  process.platform === 'win32' ? ['\\\\.\\CONIN$', '\\\\.\\CONOUT$'] : ['/dev/tty', '/dev/tty'];

/** Standard output is usually a pipe here, and the other streams may be redirected too. */
function findTerminal({ stdin, stdout, stderr, env }: Context): TerminalStreams {
  if (env.TERM === 'dumb')
    throw new RefsError(
      'usage',
      'pick needs a terminal that can move its cursor, and TERM is dumb',
    );

  try {
    const input = stdin.isTTY ? stdin : new ReadStream(openSync(KEYBOARD, 'r+'));
    const standard = [stderr, stdout].find((stream) => stream.isTTY);
    if (standard) return { input, output: standard } as TerminalStreams;

    const fd = openSync(DISPLAY, 'r+');

    return { input, output: Object.assign(new WriteStream(fd), { fd }) } as TerminalStreams;
  } catch {
    throw new RefsError('usage', 'pick needs a terminal', "in a script, use 'refs-tui list'");
  }
}

export const run: Run<FilterOptions & { readonly short?: boolean }> = async (
  context,
  invocation,
) => {
  const { outcome, session } = await openScreen(context, invocation, 'pick', findTerminal(context));
  if (outcome.reason !== 'picked') return exitCodeOf(outcome) || CANCELLED;

  const format = parseFormat(invocation.options.short ? '%(refname:short)' : '%(refname)');
  const refs = outcome.names.map((name) => ({ name, oid: null }));
  const facts = await loadFacts(session, refs, format.fields);
  const names = refs.map((ref) => formatRef(format, ref, facts));

  if (context.stdout.isTTY) printLines(context.stdout, names.map(display));
  else await writeBytes(context.stdout, asLines(names));

  return 0;
};
