import {
  assertCanMigrate,
  migrate,
  rehearseMigration,
  type MigrationTarget,
} from '../../apply/migrate.ts';
import { RefsError } from '../../model/errors.ts';
import { plural } from '../../text/words.ts';
import { confirm } from '../changes/confirm.ts';
import type { Command } from '../command.ts';
import { printLines } from '../output.ts';

interface Options {
  readonly refFormat?: MigrationTarget['refFormat'];
  /** False with `--no-reflog`. */
  readonly reflog: boolean;
  readonly dryRun?: boolean;
  readonly yes?: boolean;
}

function limitsOf({ refFormat, keepsReflogs }: MigrationTarget): string[] {
  return [
    'Nothing else may write to the repository meanwhile, or its change can be lost:',
    '  close editors that run git, and pause git maintenance.',
    'Git cannot migrate while there are linked worktrees. There are none now.',
    ...(refFormat === 'reftable'
      ? ['Git before 2.45 and the isomorphic-git backend cannot read a reftable.']
      : []),
    keepsReflogs
      ? 'Reflogs and the undo history are kept.'
      : 'All reflogs are dropped for good, and with them every stash but the newest.',
  ];
}

export const command: Command<Options> = {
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

  async run(context, { options }) {
    const { refFormat, reflog, dryRun, yes } = options;
    if (!refFormat) {
      throw new RefsError('usage', 'migrate needs --ref-format', 'use files or reftable');
    }

    const say = (...lines: string[]) => printLines(context.stdout, lines);
    const target = { refFormat, keepsReflogs: reflog };
    const session = await context.open();
    const { location } = session.repository;

    if (location.refFormat === refFormat) {
      say(`The refs are already in the ${refFormat} format.`);

      return 0;
    }

    await assertCanMigrate(session, target);
    say(`Migrate ${location.commonDir} from ${location.refFormat} to ${refFormat}`);
    say(...limitsOf(target).map((line) => `  ${line}`));

    if (dryRun) {
      const count = await rehearseMigration(session, target);
      say(`A trial on a copy kept ${plural(count, 'ref')} and lost none. Nothing was changed.`);

      return 0;
    }

    if (!yes && !(await confirm(context, 'Migrate?'))) {
      say('Nothing was changed.');

      return 1;
    }

    const count = await migrate(session, target);
    say(`Migrated ${plural(count, 'ref')} to ${refFormat}; each is the same as before.`);

    return 0;
  },
};
