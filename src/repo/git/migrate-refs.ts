import { rmSync } from 'node:fs';
import { RefsError } from '../../model/errors.ts';
import type { Location } from '../../model/location.ts';
import { listFolder } from '../files/file-system.ts';
import { openRefStore } from '../open-ref-store.ts';
import type { RefStore } from '../ref-store.ts';
import type { Git } from './git.ts';

export interface MigrationTarget {
  readonly refFormat: Location['refFormat'];
  readonly keepsReflogs: boolean;
}

async function runMigration(git: Git, target: MigrationTarget, ...options: string[]) {
  const reflogs = target.keepsReflogs ? [] : ['--no-reflog'];

  await git.run(['refs', 'migrate', `--ref-format=${target.refFormat}`, ...reflogs, ...options], {
    mode: 'write',
  });
}

/** Moves the refs to another format, and gives the store that now holds them. */
export async function migrateRefs(
  git: Git,
  location: Location,
  target: MigrationTarget,
): Promise<RefStore> {
  await runMigration(git, target);

  return openRefStore({ ...location, refFormat: target.refFormat });
}

/** Has git write the new store beside the old one, lets `inspect` read it, and removes it. */
export async function tryMigration(
  git: Git,
  location: Location,
  target: MigrationTarget,
  inspect: (store: RefStore) => Promise<void>,
): Promise<void> {
  // Git names the folder only in a sentence that may be translated.
  const trialFolders = () =>
    listFolder(location.commonDir)
      .filter((entry) => entry.name.startsWith('ref_migration.'))
      .map((entry) => `${location.commonDir}/${entry.name}`);
  const earlier = new Set(trialFolders());
  const newFolders = () => trialFolders().filter((folder) => !earlier.has(folder));

  try {
    await runMigration(git, target, '--dry-run');

    const [folder, rival] = newFolders();
    if (!folder || rival)
      throw new RefsError(
        'git',
        "cannot tell where git's trial migration is",
        "use 'git refs migrate' itself",
      );

    const trial = { ...location, gitDir: folder, commonDir: folder, refFormat: target.refFormat };

    await inspect(openRefStore(trial));
  } finally {
    const [folder, rival] = newFolders();
    if (folder && !rival) rmSync(folder, { recursive: true });
  }
}
