import { Command as Parser, CommanderError, Option } from 'commander';
import { RefsError } from '../model/errors.ts';
import type { Command, Invocation, OptionDefinition } from './command.ts';

function toOption({ flags, repeatable, complete }: OptionDefinition): Option {
  const option = new Option(flags);

  // `--no-merged` is a filter of its own in git, not the negation that commander would make it.
  if (option.negate && (option.optional || option.required)) option.negate = false;
  if (Array.isArray(complete) && option.required && !repeatable) option.choices(complete);
  if (repeatable)
    option.argParser((value, earlier?: string[] | false) => [...(earlier || []), value]);
  if (repeatable && option.optional) option.preset('');

  return option;
}

function hintFor({ options }: Command, cause: string): string | undefined {
  if (/^unknown option '(?:-C|--backend)/.test(cause)) return 'put it first, before any command';

  const takesQuery = options.some(({ flags }) => flags.startsWith('--query'));

  return takesQuery && cause.startsWith('too many arguments')
    ? 'choose refs with --query'
    : undefined;
}

export function parseArguments(definition: Command, words: readonly string[]): Invocation {
  const command = new Parser(definition.name)
    .helpOption(false)
    .exitOverride()
    .configureOutput({ writeErr: () => {} });

  if (definition.operands) command.arguments(definition.operands);
  for (const option of definition.options) command.addOption(toOption(option));

  try {
    command.parse(words, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;

    const [cause = '', suggestion] = error.message.replace(/^error: /, '').split('\n');
    const help = ['refs-tui', definition.name, '--help'].filter(Boolean).join(' ');
    const hint =
      hintFor(definition, cause) ??
      suggestion?.slice(1, -1).replace('Did', 'did') ??
      `see '${help}'`;
    throw new RefsError('usage', cause.replace(/\.$|\. Expected.*/, ''), hint);
  }

  return { operands: command.args, options: command.opts() as never };
}
