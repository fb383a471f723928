import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  addWorktree,
  canUse,
  createRefs,
  createRefToNothing,
  HAS_REF_FILES,
  writeGitFile,
} from '../repo/support.ts';
import { gitIsAtLeast, REF_FORMAT, TestRepository } from '../support/repository.ts';

const OTHER_FORMAT = HAS_REF_FILES ? 'reftable' : 'files';
const MIGRATE = ['migrate', `--ref-format=${OTHER_FORMAT}`];

const formatOf = (repo) => repo.git('rev-parse', '--show-ref-format');

test('needs a format, and has nothing to do for the present one', async () => {
  const repo = TestRepository.create();

  expect(await repo.run('migrate')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--ref-format'),
  });
  expect((await repo.run('migrate', '--ref-format=scrolls')).code).toBe(2);
  expect(await repo.run('migrate', `--ref-format=${REF_FORMAT}`)).toMatchObject({
    code: 0,
    stdout: `The refs are already in the ${REF_FORMAT} format.\n`,
  });
});

test.skipIf(gitIsAtLeast(2, 46))('names the version of git that it needs', async () => {
  const { code, stderr } = await TestRepository.create().run(...MIGRATE, '--yes');

  expect(code).toBe(1);
  expect(stderr).toMatch(
    /^refs-tui: migrate needs git 2\.46 or later, and this is 2\.[\d.]+; install a newer git\n$/,
  );
});

test.runIf(canUse('isomorphic-git'))('is refused by name without git', async () => {
  const result = await TestRepository.create().run('--backend=isomorphic-git', ...MIGRATE, '-y');

  expect(result.stderr).toContain('migrate needs git');
});

describe.runIf(gitIsAtLeast(2, 49))('with a git that can migrate', () => {
  test('goes there and back with every ref and reflog, and leaves nothing behind', async () => {
    const repo = TestRepository.create();
    repo.branchWithWork('work', 2);
    repo.git('tag', '-am', 'One', 'v1');
    repo.git('symbolic-ref', 'refs/heads/alias', 'refs/heads/main');
    repo.git('symbolic-ref', 'refs/heads/dangling', 'refs/heads/gone');
    createRefs(repo, ['refs/heads/caf\xe9']);
    const { refs, reflogs } = repo.state();

    for (const format of [OTHER_FORMAT, REF_FORMAT]) {
      const { code, stdout } = await repo.run('migrate', `--ref-format=${format}`, '--yes');

      expect(stdout).toContain(`Migrated 7 refs to ${format}; each is the same as before.`);
      expect([code, formatOf(repo)]).toEqual([0, format]);
      expect(repo.state()).toMatchObject({ refs, reflogs });
    }
    expect(readdirSync(repo.gitDir, { recursive: true }).join()).not.toContain('migration');
  });

  test('keeps the undo history', async () => {
    const repo = TestRepository.create();
    const tip = repo.branchWithWork('work');
    await repo.run('delete', 'work', '--force', '--yes');
    expect(repo.branches()).toEqual(['main']);

    await repo.run(...MIGRATE, '--yes');
    repo.prune();

    expect((await repo.run('undo', '--yes')).code).toBe(0);
    expect([formatOf(repo), repo.id('work')]).toEqual([OTHER_FORMAT, tip]);
  });

  test('explains its limits, and goes on only after a yes', async () => {
    const repo = TestRepository.create();
    const unasked = await repo.run(...MIGRATE);

    expect(unasked.code).toBe(2);
    expect(unasked.stdout).toMatch(/Nothing else may write.*linked worktrees/s);
    expect((await repo.run(...MIGRATE, { tty: true, input: 'n\n' })).code).toBe(1);
    expect(formatOf(repo)).toBe(REF_FORMAT);

    expect((await repo.run(...MIGRATE, { tty: true, input: 'y\n' })).code).toBe(0);
    expect(formatOf(repo)).toBe(OTHER_FORMAT);
  });

  test('changes nothing in a dry run, and removes only its own copy', async () => {
    const repo = TestRepository.create();
    writeGitFile(repo, 'ref_migration.theirs/HEAD', '');
    const before = repo.state();

    expect((await repo.run(...MIGRATE, '--dry-run')).stdout).toContain('kept 2 refs');
    expect(repo.state()).toEqual(before);
    expect(readdirSync(repo.gitDir).filter((name) => name.includes('migration'))).toEqual([
      'ref_migration.theirs',
    ]);
  });

  test('drops reflogs when asked, and says what that costs', async () => {
    const repo = TestRepository.create();
    const { code, stdout } = await repo.run(...MIGRATE, '--no-reflog', '--yes');

    expect(stdout).toContain('stash');
    expect([code, repo.git('reflog', 'list')]).toEqual([0, '']);
  });

  test.each([
    ['a linked worktree', (repo) => addWorktree(repo, 'side').path],
    ['a broken ref', (repo) => createRefToNothing(repo, 'refs/heads/lost')],
  ])('refuses %s, and names it', async (_, spoil) => {
    const repo = TestRepository.create();
    const culprit = spoil(repo);
    const { code, stderr } = await repo.run(...MIGRATE, '--yes');

    expect(stderr).toContain(culprit);
    expect([code, formatOf(repo)]).toEqual([1, REF_FORMAT]);
  });

  test('notices a ref written meanwhile, and keeps a list of the earlier ones', async () => {
    const repo = TestRepository.create({ refFormat: 'files' });
    const oid = repo.id('HEAD');
    const backup = '.git/refs-tui/refs-before-migration.txt';
    const script = `#!/bin/sh\necho ${oid} > .git/refs/heads/late\n`;

    // Git runs this hook once the trial's refs are written, which is after it has read ours.
    writeGitFile(repo, 'hooks/reference-transaction', script);
    const { code, stderr } = await repo.run('migrate', '--ref-format=reftable', '--yes');

    expect(code).toBe(1);
    expect(stderr).toContain('refs/heads/late changed meanwhile');
    expect(stderr).toContain(join(repo.path, backup));
    expect(repo.read(backup)).toBe(`ref: refs/heads/main HEAD\n${oid} refs/heads/main\n`);
  });

  test('makes a session that was open before it say so', async () => {
    const repo = TestRepository.create();
    const { repository } = await repo.open();

    await repo.run(...MIGRATE, '--yes');

    await expect(repository.readRefs()).rejects.toThrow(
      /format has changed|tables.list is missing/,
    );
  });
});
