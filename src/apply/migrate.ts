import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Session } from '../load/session.ts';
import { findProblems } from '../load/verify.ts';
import { describeError, RefsError } from '../model/errors.ts';
import type { RefName } from '../model/ref.ts';
import { PSEUDO_REFS } from '../model/ref-name.ts';
import { serializeValue, valueOf } from '../model/ref-value.ts';
import { idsInReflog } from '../model/reflog.ts';
import type { GitFeatures, MigrationTarget, RefReader, Repository } from '../repo/repository.ts';
import { asLines, toBuffer, type Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import { plural } from '../text/words.ts';
import { replaceFile } from '../undo/durable-file.ts';
import { stateFolder, withJournalLock } from '../undo/lock.ts';

export type { MigrationTarget };

/** What a migration must not change, for each ref. */
type Inventory = ReadonlyMap<RefName, { readonly value: Bytes; readonly history: string }>;

const BACKUP_FILE = 'refs-before-migration.txt';

async function takeInventory(store: RefReader, target: MigrationTarget): Promise<Inventory> {
  const roots = (await store.readRootRefs()).filter(({ name }) => !PSEUDO_REFS.includes(name));
  const refs = roots.concat(await store.readRefs());
  const reflogs = await store.readReflogs(target.keepsReflogs ? refs.map(({ name }) => name) : []);

  // Only the ids of a reflog, since a reftable cuts long messages short.
  return new Map(
    refs.map((ref) => [
      ref.name,
      {
        value: serializeValue(valueOf(ref)).trimEnd(),
        history: idsInReflog(reflogs.get(ref.name) ?? '').join(),
      },
    ]),
  );
}

/** Null where the two agree. */
function describeDifference(before: Inventory, after: Inventory): string | null {
  const [first, ...others] = [...new Set([...before.keys(), ...after.keys()])].flatMap((name) => {
    const [old, now] = [before.get(name), after.get(name)];
    if (old?.value !== now?.value) return [display(name)];

    return old?.history === now?.history ? [] : [`the reflog of ${display(name)}`];
  });
  if (first === undefined) return null;

  return others.length === 0 ? first : `${first} and ${plural(others.length, 'other')}`;
}

async function assertVersion(git: GitFeatures, minor: number, feature: string): Promise<void> {
  if (await git.isAtLeast(2, minor)) return;

  const message = `${feature} needs git 2.${minor} or later, and this is ${await git.version()}`;
  throw new RefsError('unsupported', message, 'install a newer git');
}

async function assertNoWorktrees(repository: Repository): Promise<void> {
  const [, ...linked] = await repository.readWorktrees(await repository.readConfig());
  if (linked.length === 0) return;

  const paths = linked.map(({ path }) => display(path)).join(', ');
  throw new RefsError(
    'unsupported',
    `git cannot migrate a repository that has linked worktrees: ${paths}`,
    "remove them with 'git worktree remove' first",
  );
}

/** Git would drop or trip over a broken ref, and a lock may mean that someone is writing. */
async function assertSound(session: Session): Promise<void> {
  const problems = await findProblems(session);
  const obstacle = problems.find(
    ({ severity, kind }) => severity === 'error' || kind === 'stale-lock',
  );

  if (obstacle) {
    throw new RefsError(
      'repository',
      `cannot migrate: ${obstacle.message}`,
      "see 'refs-tui verify'",
    );
  }
}

/** Throws the reason why this repository cannot be migrated, if there is one. */
export async function assertCanMigrate(session: Session, target: MigrationTarget): Promise<void> {
  const { repository } = session;
  const git = repository.usingGit('migrate');

  await assertVersion(git, 46, 'migrate');
  if (!target.keepsReflogs) await assertVersion(git, 49, '--no-reflog');
  if ((await repository.readReflogs(['HEAD'])).size > 0) {
    await assertVersion(git, 48, 'migrating reflogs');
  }
  await assertNoWorktrees(repository);
  await assertSound(session);
}

async function rehearse(repository: Repository, target: MigrationTarget): Promise<Inventory> {
  const git = repository.usingGit('migrate');
  const before = await takeInventory(repository, target);

  await git.tryMigration(repository.location, target, async (trial) => {
    const difference = describeDifference(before, await takeInventory(trial, target));
    if (difference === null) return;

    throw new RefsError(
      'changed',
      `a trial migration altered ${difference}`,
      'nothing was changed; keep this format, or try a newer git',
    );
  });

  return before;
}

/** Migrates a copy of the refs and compares it with them. Gives the number of refs. */
export function rehearseMigration(
  { repository }: Session,
  target: MigrationTarget,
): Promise<number> {
  return withJournalLock(repository, async () => (await rehearse(repository, target)).size);
}

/** Rehearses, migrates and compares. Gives the number of refs; the session is of no use after it. */
export function migrate({ repository }: Session, target: MigrationTarget): Promise<number> {
  const { location } = repository;
  const backup = join(stateFolder(location), BACKUP_FILE);

  return withJournalLock(repository, async () => {
    const before = await rehearse(repository, target);
    const lines = Array.from(before, ([name, { value }]) => `${value} ${name}`);

    // Git removes the old store before the new one is in place.
    replaceFile(backup, toBuffer(asLines(lines)), { durable: true });

    try {
      const store = await repository.usingGit('migrate').migrateRefs(location, target);
      const difference = describeDifference(before, await takeInventory(store, target));
      if (difference)
        throw new Error(
          `the migration ran, but ${difference} changed meanwhile; check it with 'refs-tui verify'`,
        );
    } catch (error) {
      throw new RefsError('git', describeError(error), `the earlier refs are listed in ${backup}`);
    }

    rmSync(backup);

    return before.size;
  });
}
