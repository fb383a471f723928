import { Session } from '../../load/session.ts';
import { ARCHIVE, BRANCHES, REMOTES, shortName, TAGS } from '../../model/ref.ts';
import { toBytes, toText } from '../../text/bytes.ts';
import { printable } from '../../text/printable.ts';
import {
  loadCommands,
  type Command,
  type Completion,
  type Context,
  type OptionDefinition,
} from '../command.ts';
import { GLOBAL_OPTIONS, takeGlobalOptions } from '../global-options.ts';
import { command as screen } from './screen.ts';

/** A word, and what the shell may show beside it. */
type Choice = readonly [word: string, help?: string];

/** These tell the script to offer paths. No ref name holds a colon. */
const FOLDERS = ':folders';
const FILES = ':files';

const PREFIX_BY_FLAG = {
  '--tags': TAGS,
  '-t': TAGS,
  '--remotes': REMOTES,
  '-r': REMOTES,
  '--restore': ARCHIVE,
};

function spellingsOf({ flags }: OptionDefinition): string[] {
  return flags.match(/(?<=^|\s)--?[\w-]+/g) ?? [];
}

async function refChoices(
  context: Context,
  kind: Completion,
  words: readonly string[],
  begun: string,
): Promise<Choice[]> {
  const { cwd, backend } = takeGlobalOptions(words, context.cwd);
  const { repository } = await Session.open({ ...context, cwd, backend });
  const flagged = Object.entries(PREFIX_BY_FLAG).find(([flag]) => words.includes(flag))?.[1];
  const isFull = begun.startsWith('refs/');
  const shortFolders = kind === 'ref' ? [BRANCHES, REMOTES, TAGS] : [flagged ?? BRANCHES];
  const folders = isFull ? [''] : shortFolders;
  const refs = await repository.readRefs({
    prefixes: folders.map((folder) => folder + toBytes(begun)),
  });

  return refs
    .map(({ name }) => toText(isFull ? name : shortName(name)))
    .filter((name) => printable(name) === name)
    .map((name) => [name]);
}

async function valueChoices(
  context: Context,
  kind: Completion | undefined,
  words: readonly string[],
  begun: string,
): Promise<Choice[]> {
  if (kind === undefined) return [];
  if (kind === 'folder') return [[FOLDERS]];
  if (kind === 'file') return [[FILES]];

  return typeof kind === 'string'
    ? refChoices(context, kind, words, begun)
    : kind.map((word) => [word]);
}

async function commandIn(
  { commands }: Context,
  words: readonly string[],
): Promise<Command | undefined> {
  const isValue = (index: number) =>
    GLOBAL_OPTIONS.some((option) => spellingsOf(option).includes(words[index - 1] ?? ''));
  const first = words.find((word, index) => !word.startsWith('-') && !isValue(index));

  return first && Object.hasOwn(commands, first) ? (await commands[first]!()).command : undefined;
}

async function choicesFor(
  context: Context,
  words: readonly string[],
  begun: string,
): Promise<Choice[]> {
  const command = await commandIn(context, words);
  const options = command?.options ?? [...GLOBAL_OPTIONS, ...screen.options];
  const optionNamed = (flag = '') => options.find((option) => spellingsOf(option).includes(flag));

  const [, flag, attached = ''] = /^(--[\w-]+)=(.*)$/s.exec(begun) ?? [];
  if (flag) {
    const values = await valueChoices(context, optionNamed(flag)?.complete, words, attached);

    return values.map(([value]) => [`${flag}=${value}`]);
  }

  if (begun.startsWith('-')) {
    const flags = options.flatMap((option) =>
      spellingsOf(option).map((spelling): Choice => [spelling, option.help]),
    );

    return [...flags, ['--help', 'show help']];
  }

  const awaiting = optionNamed(words.at(-1));
  if (awaiting && /[<[]/.test(awaiting.flags))
    return valueChoices(context, awaiting.complete, words.slice(0, -1), begun);
  if (command || begun.startsWith('refs/'))
    return valueChoices(context, (command ?? screen).complete, words, begun);

  return (await loadCommands(context.commands)).map(({ name, summary }) => [name, summary]);
}

/** What the completion scripts call, with the words typed so far. Help omits it. */
export const command: Command = {
  name: '__complete',
  summary: '',
  description: '',
  options: [],
  examples: [],
  parsesLikeGit: true,

  async run(context, { operands }) {
    // Bash makes a word of the `=` in `--base=main`, and leaves the user's quoting in.
    const words = operands.slice(0, -1).filter((word) => word !== '=');
    const begun = (operands.at(-1) ?? '').replace(/^=$|^['"]|\\/g, '');
    const choices = await choicesFor(context, words, begun);

    for (const choice of choices) {
      if (choice[0] === FOLDERS || choice[0].startsWith(begun))
        context.stdout.write(`${choice.join('\t')}\n`);
    }

    return 0;
  },
};
