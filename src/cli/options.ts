// The flags that several commands share.
import type { OptionDefinition } from './command.ts';

export const JSON_OPTION: OptionDefinition = { flags: '--json', help: 'print one JSON document' };

export const BASE_OPTION: OptionDefinition = {
  flags: '--base <rev>',
  help: 'compare with this revision instead of the usual base',
  complete: 'ref',
};

export const CONFIRMATION_OPTIONS: readonly OptionDefinition[] = [
  { flags: '-n, --dry-run', help: 'show the plan and change nothing' },
  { flags: '-y, --yes', help: 'do not ask; needed where there is no terminal' },
  { flags: '--ignore-unmatch', help: 'exit with 0 when there is nothing to do' },
  JSON_OPTION,
];

export const SAVE_OPTION: OptionDefinition = {
  flags: '--save <file>',
  help: "write the plan to this file for 'refs-tui apply', and change nothing",
  complete: 'file',
};

export const QUERY_OPTION: OptionDefinition = {
  flags: '--query <query>',
  help: 'select by exact terms, or narrow the names given',
};

export const KIND_OPTIONS: readonly OptionDefinition[] = [
  { flags: '-t, --tags', help: 'short names and globs mean tags' },
  { flags: '-r, --remotes', help: 'short names and globs mean remote-tracking branches' },
];

export const NO_VERIFY_OPTION: OptionDefinition = {
  flags: '--no-verify',
  help: 'do not run the pre-push hook',
};

export const PUSH_OPTIONS: readonly OptionDefinition[] = [
  { flags: '--push', help: 'make the same change on the server' },
  NO_VERIFY_OPTION,
];

export const FORCE_OPTION: OptionDefinition = {
  flags: '-f, --force',
  help: 'include the refs that are at risk',
};

export const WORKTREES_OPTION: OptionDefinition = {
  flags: '--worktrees',
  help: 'also remove the linked worktree that holds a branch',
};
