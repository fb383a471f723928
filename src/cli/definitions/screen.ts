import type { CommandDefinition, OptionDefinition } from '../definition.ts';
import { BASE_OPTION, JSON_OPTION } from './changes.ts';

const QUERY: OptionDefinition = {
  flags: '--query <query>',
  help: 'only refs that match, as after / on the screen',
};

function relation(flags: string, help: string): OptionDefinition {
  return { flags, help, repeatable: true, complete: 'ref' };
}

const FILTERS: readonly OptionDefinition[] = [
  QUERY,
  {
    flags: '--exclude <glob>',
    help: 'hide matching refs; x on the screen shows them',
    repeatable: true,
  },
  relation('--merged [rev]', 'only refs that the revision (default HEAD) reaches'),
  relation('--no-merged [rev]', 'only refs that it does not reach'),
  relation('--contains [rev]', 'only refs that contain the commit (default HEAD)'),
  relation('--no-contains [rev]', 'only refs that do not contain it'),
  relation('--points-at <rev>', 'only refs that point at the object'),
  { flags: '--include-root-refs', help: 'also show HEAD and the other root refs' },
  { flags: '--start-after <ref>', help: 'only refs whose full name comes after this one' },
  { flags: '--count <n>', help: 'show at most this many refs' },
  { flags: '--ignore-case', help: 'ignore case in patterns and sorting' },
  {
    flags: '--sort <key>',
    help: 'a column or a field of git; the last key is the primary one',
    repeatable: true,
  },
  { flags: '--no-sort', help: 'forget earlier keys, and go by name' },
  { flags: '--format <format>', help: 'lay rows out as git for-each-ref would' },
  BASE_OPTION,
];

export const SCREEN: CommandDefinition = {
  name: '',
  summary: 'browse and tidy refs',
  description:
    'Browse, search, delete and rename git refs, with undo. With no command it opens a live list, ' +
    'where ? shows the keys; without a terminal it prints the list instead.',
  operands: '[pattern...]',
  complete: 'ref',
  options: FILTERS,
  examples: [
    ['refs-tui', 'open the list'],
    ["refs-tui --exclude 'inactive-*' --no-merged=main", 'open it on unfinished work'],
    ["refs-tui delete 'inactive-*'", 'delete from the command line'],
  ],
  load: () => import('../commands/screen.ts'),
};

export const LOOKING_COMMANDS: readonly CommandDefinition[] = [
  {
    name: 'status',
    summary: 'tell which branches have landed, with the evidence',
    description:
      'Give each local branch a verdict against the base: merged, squashed, rebased, partial, ' +
      'unmerged, unrelated or unknown. It works offline and writes nothing.',
    options: [BASE_OPTION, QUERY, JSON_OPTION],
    examples: [
      ['refs-tui status', 'every local branch'],
      ["refs-tui status --query 'is:remote is:landed' --json", 'finished branches on servers'],
    ],
    load: () => import('../commands/status.ts'),
  },
  {
    name: 'pick',
    summary: 'choose refs on the screen, and print their names',
    description:
      'Open the list, and on Enter print the marked refs, or else the one under the cursor. ' +
      'It draws on the terminal, so standard output holds only names. Cancelling exits with 130.',
    operands: '[pattern...]',
    complete: 'ref',
    options: [
      { flags: '--short', help: 'print the shortest names that are not ambiguous' },
      ...FILTERS,
    ],
    examples: [
      ['git log --graph --oneline $(refs-tui pick)', 'the history of the refs that you choose'],
      ['git switch "$(refs-tui pick --short)"', 'choose a branch'],
    ],
    load: () => import('../commands/pick.ts'),
  },
];
