import { didYouMean } from '../../text/words.ts';
import type { OptionDefinition } from '../command.ts';
import { MisuseError } from '../git-exit-codes.ts';

const SEE_HELP = "see 'refs-tui list --help'";

/** An option under its long name, which may start with `no-`; or, with no name, an operand. */
export interface Argument {
  readonly name: string | null;
  readonly value: string | undefined;
}

interface Spelling {
  readonly name: string;
  readonly letter?: string;
  /** `commit` takes the next word if there is one; `attached` takes a value only after `=`. */
  readonly takes: 'nothing' | 'value' | 'commit' | 'attached';
}

function takenBy(placeholder: string | undefined): Spelling['takes'] {
  if (placeholder === undefined) return 'nothing';
  if (placeholder === '[commit]') return 'commit';

  return placeholder.startsWith('<') ? 'value' : 'attached';
}

function spellingsOf({ flags }: OptionDefinition): Spelling[] {
  const [, letter, name = '', value] = /^(?:-(\w), )?--(\S+)(?: (.+))?$/.exec(flags)!;
  const takes = takenBy(value);
  if (takes === 'commit') return [{ name, takes }];

  return [
    { name, letter, takes },
    { name: `no-${name}`, takes: 'nothing' },
  ];
}

/** Git takes any beginning of a name that fits only one. */
function findLong(spellings: readonly Spelling[], typed: string): Spelling {
  const fitting = spellings.filter(({ name }) => name.startsWith(typed));
  const found = fitting.length === 1 ? fitting[0] : fitting.find(({ name }) => name === typed);
  if (found) return found;

  const flagsOf = (some: readonly Spelling[]) => some.map(({ name }) => `--${name}`);

  throw fitting.length === 0
    ? new MisuseError(
        `unknown option '--${typed}'`,
        didYouMean(`--${typed}`, flagsOf(spellings)) ?? SEE_HELP,
      )
    : new MisuseError(
        `option '--${typed}' is ambiguous`,
        `it could be ${flagsOf(fitting).join(', ')}`,
      );
}

function readLong(spellings: readonly Spelling[], word: string, rest: string[]): Argument {
  const [, typed = '', attached] = /^--([^=]*)(?:=(.*))?$/s.exec(word)!;
  const { name, takes } = findLong(spellings, typed);

  if (takes === 'nothing' && attached !== undefined) {
    throw new MisuseError(`option '--${name}' takes no value`, SEE_HELP);
  }
  if (takes === 'nothing' || takes === 'attached') return { name, value: attached };

  const value = attached ?? rest.shift() ?? (takes === 'commit' ? 'HEAD' : undefined);
  if (value === undefined) throw new MisuseError(`option '--${name}' needs a value`, SEE_HELP);

  return { name, value };
}

function readLetters(spellings: readonly Spelling[], word: string): Argument[] {
  return Array.from(word.slice(1), (typed) => {
    const found = spellings.find(({ letter }) => letter === typed);
    if (!found) throw new MisuseError(`unknown option '${word}'`, SEE_HELP);

    return { name: found.name, value: undefined };
  });
}

/** Reads a command line by git's rules, a word at a time, so that mistakes surface in git's order. */
export function* gitArguments(
  options: readonly OptionDefinition[],
  words: readonly string[],
): Generator<Argument> {
  const spellings = options.flatMap(spellingsOf);
  const rest = [...words];

  for (let word; (word = rest.shift()) !== undefined;) {
    if (word === '--' || word === '--end-of-options') break;

    if (word.startsWith('--')) yield readLong(spellings, word, rest);
    else if (/^-./s.test(word)) yield* readLetters(spellings, word);
    else yield { name: null, value: word };
  }

  for (const value of rest) yield { name: null, value };
}
