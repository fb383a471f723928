import type { CommandDefinition, OptionDefinition } from '../definition.ts';

export const COLOR_MODES = ['always', 'never', 'auto'] as const;

export const LIST_OPTIONS: readonly OptionDefinition[] = [
  { flags: '--format <format>', help: 'what to print for each ref, such as %(refname:short)' },
  {
    flags: '--sort <key>',
    help: "sort by a field; '-' reverses, 'version:' compares versions, the last key is primary",
    repeatable: true,
  },
  { flags: '--count <n>', help: 'stop after this many refs' },
  {
    flags: '--exclude <pattern>',
    help: 'leave out the refs that match',
    repeatable: true,
    complete: 'ref',
  },
  {
    flags: '--start-after <name>',
    help: 'list only the names that sort after this one',
    complete: 'ref',
  },
  { flags: '--stdin', help: 'read the patterns from standard input, one a line' },
  { flags: '--ignore-case', help: 'match and sort without regard to case' },
  { flags: '--include-root-refs', help: 'also list HEAD and the other root refs' },
  {
    flags: '--points-at <object>',
    help: 'only refs that point at the object',
    repeatable: true,
    complete: 'ref',
  },
  {
    flags: '--merged [commit]',
    help: 'only refs that the commit reaches (default: HEAD)',
    repeatable: true,
    complete: 'ref',
  },
  {
    flags: '--no-merged [commit]',
    help: 'only refs that the commit does not reach',
    repeatable: true,
    complete: 'ref',
  },
  {
    flags: '--contains [commit]',
    help: 'only refs that reach the commit (default: HEAD)',
    repeatable: true,
    complete: 'ref',
  },
  {
    flags: '--no-contains [commit]',
    help: 'only refs that do not reach the commit',
    repeatable: true,
    complete: 'ref',
  },
  { flags: '--omit-empty', help: 'print no newline for a ref whose text is empty' },
  {
    flags: '--color [when]',
    help: 'obey %(color:…); write the value as --color=never',
    complete: COLOR_MODES,
  },
  { flags: '-s, --shell', help: 'quote each value for a shell' },
  { flags: '-p, --perl', help: 'quote each value for Perl' },
  { flags: '--python', help: 'quote each value for Python' },
  { flags: '--tcl', help: 'quote each value for Tcl' },
  { flags: '--query <query>', help: "only refs that match a query in the screen's language" },
  { flags: '--json', help: 'print one JSON document' },
];

const LIST: CommandDefinition = {
  name: 'list',
  summary: 'print refs, as git for-each-ref does',
  description:
    'Prints the same bytes as the newest git for-each-ref, on any supported git. A pattern is a glob ' +
    'or a prefix of the full name, so it starts with refs/.',
  operands: '[pattern...]',
  complete: 'ref',
  options: LIST_OPTIONS,
  examples: [
    ['refs-tui list --sort=-committerdate --count=5 refs/heads', 'the five newest branches'],
    [
      "refs-tui list --format='%(refname:short) %(ahead-behind:main)' refs/heads",
      'how far each branch is from main',
    ],
    ["refs-tui list --query 'is:branch age:>90d' --json", 'old branches, as JSON'],
  ],
  parsesLikeGit: true,
  load: () => import('../commands/list.ts'),
};

const CHECK_REF_FORMAT: CommandDefinition = {
  name: 'check-ref-format',
  summary: 'check a ref name, as git check-ref-format does',
  description: 'Exits with 0 if the name is a valid ref name, and with 1 if it is not.',
  operands: '<name>',
  options: [
    {
      flags: '--normalize',
      help: 'drop leading and repeated slashes, and print the name if valid',
    },
    { flags: '--print', help: 'the same as --normalize' },
    { flags: '--allow-onelevel', help: 'accept a name without a slash' },
    { flags: '--no-allow-onelevel', help: 'require a slash (the default)' },
    { flags: '--refspec-pattern', help: "accept one '*'" },
    { flags: '--fully-qualified', help: 'require a name under refs/, or a root name in capitals' },
    { flags: '--explain', help: 'name the rule that is broken' },
    {
      flags: '--branch',
      help: 'check and print a branch name, after expanding @{-1} and the like',
    },
  ],
  examples: [
    ["refs-tui check-ref-format --explain 'refs/heads/a..b'", 'why a name is refused'],
    ["refs-tui check-ref-format --branch '@{-1}'", 'the branch before this one'],
  ],
  parsesLikeGit: true,
  load: () => import('../commands/check-ref-format.ts'),
};

export const PLUMBING_COMMANDS: readonly CommandDefinition[] = [LIST, CHECK_REF_FORMAT];
