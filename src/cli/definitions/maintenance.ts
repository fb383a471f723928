import type { CommandDefinition } from '../definition.ts';

const VERIFY: CommandDefinition = {
  name: 'verify',
  summary: 'check the refs for damage',
  description:
    'Reports bad names and contents, missing objects, dangling symbolic refs, a malformed or ' +
    'unsorted packed-refs, stale locks and stray refs, and adds the findings of git refs verify ' +
    'where git has it. Changes nothing. Exits with 1 if it finds an error.',
  options: [
    { flags: '--strict', help: 'exit with 1 for warnings too' },
    { flags: '--verbose', help: 'name each ref that was checked, on standard error' },
    { flags: '--json', help: 'print the problems as JSON' },
  ],
  examples: [
    ['refs-tui verify', 'find out why git complains about a ref'],
    ['refs-tui verify --strict --json', 'check a repository from a script'],
  ],
  load: () => import('../commands/verify.ts'),
};

const MIGRATE: CommandDefinition = {
  name: 'migrate',
  summary: 'move the refs to another storage format',
  description:
    'Runs git refs migrate (git 2.46 or later), first on a copy, and compares every ref and ' +
    'reflog before and after. The repository must have no linked worktrees, and nothing else ' +
    'may write to it meanwhile. The undo history is kept.',
  options: [
    { flags: '--ref-format <format>', help: 'files or reftable', complete: ['files', 'reftable'] },
    { flags: '--no-reflog', help: 'drop all reflogs, and with them the older stashes' },
    { flags: '-n, --dry-run', help: 'migrate only a copy, compare it, and remove it' },
    { flags: '-y, --yes', help: 'do not ask' },
  ],
  examples: [
    ['refs-tui migrate --ref-format=reftable --dry-run', 'see whether it would work'],
    ['refs-tui migrate --ref-format=files', 'go back to the format that every git reads'],
  ],
  load: () => import('../commands/migrate.ts'),
};

export const MAINTENANCE_COMMANDS: readonly CommandDefinition[] = [VERIFY, MIGRATE];
