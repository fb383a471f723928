import type { CommandDefinition, OptionDefinition } from '../definition.ts';

export const JSON_OPTION: OptionDefinition = { flags: '--json', help: 'print one JSON document' };

export const BASE_OPTION: OptionDefinition = {
  flags: '--base <rev>',
  help: 'compare with this revision instead of the usual base',
  complete: 'ref',
};

const CONFIRMATION: readonly OptionDefinition[] = [
  { flags: '-n, --dry-run', help: 'show the plan and change nothing' },
  { flags: '-y, --yes', help: 'do not ask; needed where there is no terminal' },
  JSON_OPTION,
];

const QUERY: OptionDefinition = {
  flags: '--query <query>',
  help: 'select by exact terms, or narrow the names given',
};

const KINDS: readonly OptionDefinition[] = [
  { flags: '-t, --tags', help: 'short names and globs mean tags' },
  { flags: '-r, --remotes', help: 'short names and globs mean remote-tracking branches' },
];

const PUSH: OptionDefinition = { flags: '--push', help: 'make the same change on the server' };
const FORCE: OptionDefinition = { flags: '-f, --force', help: 'include the refs that are at risk' };

export const CHANGE_COMMANDS: readonly CommandDefinition[] = [
  {
    name: 'delete',
    summary: 'delete branches, tags or remote-tracking refs',
    description:
      'Delete refs through a plan. A ref whose commits or annotation exist nowhere else is at risk, ' +
      'and is skipped without --force. One that is checked out or protected is never deleted. ' +
      "Names mean local branches unless they start with 'refs/'.",
    operands: '[name-or-glob...]',
    complete: 'branch',
    options: [QUERY, ...KINDS, PUSH, BASE_OPTION, FORCE, ...CONFIRMATION],
    examples: [
      ["refs-tui delete 'inactive-*'", 'show the plan, and ask'],
      ["refs-tui delete --query 'is:landed age:>90d' --yes", 'from a script'],
      ["refs-tui delete --tags 'v1.*' --force --dry-run", 'see what would happen to some tags'],
    ],
    load: () => import('../commands/delete.ts'),
  },
  {
    name: 'rename',
    summary: 'rename one ref, or many by pattern',
    description:
      "Rename a ref; its reflog, config and checkouts follow. Where OLD is a glob, each '*' in NEW " +
      "stands for what the same '*' in OLD matched. If any step fails, all are taken back.",
    operands: '<old> <new>',
    complete: 'branch',
    options: [...KINDS, PUSH, FORCE, ...CONFIRMATION],
    examples: [
      ['refs-tui rename feature/auth-login feature/sign-in', 'one branch'],
      ["refs-tui rename 'inactive-*' 'old/*'", 'many'],
    ],
    load: () => import('../commands/rename.ts'),
  },
  {
    name: 'archive',
    summary: 'move branches out of sight, or bring them back',
    description: 'Move branches to refs/archive/, with their reflog and config. They never expire.',
    operands: '[name-or-glob...]',
    complete: 'branch',
    options: [{ flags: '--restore', help: 'bring archived branches back' }, QUERY, ...CONFIRMATION],
    examples: [
      ["refs-tui archive 'inactive-*'", 'keep them for the record'],
      ['refs-tui archive --restore experiment/graphql', 'bring one back'],
    ],
    load: () => import('../commands/archive.ts'),
  },
  {
    name: 'clean',
    summary: 'delete the branches that have provably landed',
    description:
      'Propose, in one plan, every local branch that is proven to be merged, squashed or rebased into ' +
      'the base. Branches that are only stale, or whose upstream is gone, are listed and left alone, ' +
      'as are those in refs-tui.exclude or with branch.<name>.deleteMerged=false.',
    options: [
      { ...QUERY, help: 'consider only the branches that these exact terms select' },
      PUSH,
      BASE_OPTION,
      ...CONFIRMATION,
    ],
    examples: [
      ['refs-tui clean', 'show the plan, and ask'],
      ["refs-tui clean --query '!release/*' --yes", 'all but the release branches'],
      ['refs-tui clean --dry-run --json', 'the plan, for a script'],
    ],
    load: () => import('../commands/clean.ts'),
  },
  {
    name: 'undo',
    summary: 'take an operation back',
    description:
      'Put back the refs, reflogs and config that an operation changed, even after git has pruned ' +
      'their commits. A ref that has changed since is left alone. Without an id, each undo goes one ' +
      'operation further back. Undoing an undo does the operation again, and a ref that is at risk ' +
      'in it needs --force again.',
    operands: '[id]',
    options: [{ flags: '--no-push', help: 'leave servers as they are' }, FORCE, ...CONFIRMATION],
    examples: [
      ['refs-tui undo', 'the last operation'],
      ['refs-tui undo 1 --dry-run', 'see what undoing an earlier one would do'],
    ],
    load: () => import('../commands/undo.ts'),
  },
  {
    name: 'history',
    summary: 'list the operations that can be undone',
    description:
      'List the operations in the journal, newest first, with the ids that undo and forget take.',
    options: [JSON_OPTION],
    examples: [['refs-tui history', 'what has been done']],
    load: () => import('../commands/history.ts'),
  },
  {
    name: 'forget',
    summary: 'drop operations from the journal, for good',
    description:
      'Drop journal entries now, with the commits kept for them, instead of after refs-tui.keepDays. ' +
      'This is the one thing that cannot be undone.',
    operands: '[id]',
    options: [{ flags: '--all', help: 'every entry' }, ...CONFIRMATION],
    examples: [
      ['refs-tui forget 1', 'one operation'],
      ['refs-tui forget --all --yes', 'all of them, without asking'],
    ],
    load: () => import('../commands/forget.ts'),
  },
];
