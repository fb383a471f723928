import { wrap } from '../text/width.ts';
import type { Command, OptionDefinition } from './command.ts';
import { GLOBAL_OPTIONS } from './global-options.ts';

const WIDTH = 80;
const WIDEST_TERM = 28;

function table(title: string, rows: readonly (readonly [string, string])[]): string[] {
  if (rows.length === 0) return [];

  const termWidth = Math.min(WIDEST_TERM, Math.max(...rows.map(([term]) => term.length)));
  const indent = ' '.repeat(termWidth + 4);
  const lines = rows.flatMap(([term, text]) => {
    const body = wrap(text, WIDTH - indent.length).map((line) => indent + line);
    if (term.length > termWidth) return [`  ${term}`, ...body];

    return [`  ${term.padEnd(termWidth)}  ${body[0]?.trimStart() ?? ''}`, ...body.slice(1)];
  });

  return ['', `${title}:`, ...lines];
}

export function usageOf({ name, operands, options }: Command): string {
  return ['refs-tui', name, options.length > 0 && '[options]', operands].filter(Boolean).join(' ');
}

/** The `--help` text of a command; with `commands`, that of the whole program. */
export function helpFor(definition: Command, commands: readonly Command[] = []): string[] {
  const rowOf = ({ flags, help }: OptionDefinition) => [flags, help] as const;
  const isMain = commands.length > 0;

  return [
    `Usage: ${usageOf(definition)}`,
    ...(isMain ? ['       refs-tui <command> [--help]'] : []),
    '',
    ...wrap(definition.description, WIDTH),
    ...table(
      'Commands',
      commands.map(({ name, summary }) => [name, summary]),
    ),
    ...table('Options', definition.options.map(rowOf)),
    ...table('Before any command', isMain ? GLOBAL_OPTIONS.map(rowOf) : []),
    '',
    'Examples:',
    ...definition.examples.flatMap(([command, purpose]) => [`  # ${purpose}`, `  ${command}`]),
  ];
}
