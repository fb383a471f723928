import { openSync } from 'node:fs';
import { ReadStream, WriteStream } from 'node:tty';
import type { TerminalStreams } from '../../../components/terminal/terminal.ts';
import { formatRef, parseFormat } from '../../engine/format/index.ts';
import { RefsError } from '../../model/errors.ts';
import { asLines } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import type { Command, Context } from '../command.ts';
import { FILTER_OPTIONS, type FilterOptions } from '../filter-options.ts';
import { exitCodeOf, openScreen } from '../open-screen.ts';
import { printLines, writeBytes } from '../output.ts';

const CANCELLED = 130;
const [KEYBOARD, DISPLAY] =
  process.platform === 'win32' ? ['\\\\.\\CONIN$', '\\\\.\\CONOUT$'] : ['/dev/tty', '/dev/tty'];

function openKeyboard() {
  const fd = openSync(KEYBOARD, 'r+');

  return Object.assign(new ReadStream(fd), { fd });
}

/** Standard output is usually a pipe here, and the other streams may be redirected too. */
function findTerminal({ stdin, stdout, stderr, env }: Context): TerminalStreams {
  if (env.TERM === 'dumb')
    throw new RefsError(
      'usage',
      'pick needs a terminal that can move its cursor, and TERM is dumb',
      "set TERM, or use 'refs-tui list'",
    );

  try {
    const input = stdin.isTTY ? stdin : openKeyboard();
    const standard = [stderr, stdout].find((stream) => stream.isTTY);
    if (standard) return { input, output: standard } as TerminalStreams;

    const fd = openSync(DISPLAY, 'r+');

    return { input, output: Object.assign(new WriteStream(fd), { fd }) } as TerminalStreams;
  } catch {
    throw new RefsError('usage', 'pick needs a terminal', "in a script, use 'refs-tui list'");
  }
}

export const command: Command<FilterOptions & { readonly short?: boolean }> = {
  name: 'pick',
  summary: 'choose refs on the screen, and print their names',
  description:
    'Open the list, and on Enter print the marked refs, or else the one under the cursor. ' +
    'It draws on the terminal, so standard output holds only names. Cancelling exits with 130.',
  operands: '[pattern...]',
  complete: 'ref',
  options: [
    { flags: '--short', help: 'print the shortest names that are not ambiguous' },
    ...FILTER_OPTIONS,
  ],
  examples: [
    ['git log --graph --oneline $(refs-tui pick)', 'the history of the refs that you choose'],
    ['git switch "$(refs-tui pick --short)"', 'choose a branch'],
  ],

  async run(context, invocation) {
    const { outcome, repo } = await openScreen(context, invocation, 'pick', findTerminal(context));
    if (outcome.reason !== 'picked') return exitCodeOf(outcome) || CANCELLED;

    const format = parseFormat(invocation.options.short ? '%(refname:short)' : '%(refname)');
    const refs = outcome.names.map((name) => ({ name, oid: null }));
    const facts = await repo.loadFields(refs, format.fields);
    const names = refs.map((ref) => formatRef(format, ref, facts));

    if (context.stdout.isTTY) printLines(context.stdout, names.map(display));
    else await writeBytes(context.stdout, asLines(names));

    return 0;
  },
};
