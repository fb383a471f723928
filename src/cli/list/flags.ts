import type { OptionDefinition } from '../command.ts';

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
