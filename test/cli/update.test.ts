import { existsSync, readFileSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BACKENDS, installHook, scratchFolder, TestRepository } from '../support/repository.ts';
import { behindOrigin, filesOf } from '../support/upstreams.ts';

const update = (repository, ...words) => repository.run('update', ...words, '--yes');
const undo = (repository, ...words) => repository.run('undo', ...words, '--yes');

function addWorktree(repository, ...words) {
  const worktree = new TestRepository(join(scratchFolder('linked'), 'tree'));
  repository.git('worktree', 'add', '-q', worktree.path, ...words);

  return worktree;
}

async function expectLeft(repository, reason, worktree = repository) {
  const before = [repository.state(), filesOf(worktree)];
  const { code, stderr } = await update(repository, 'main', '--force');

  expect(stderr).toMatch(reason);
  expect([code, repository.state(), filesOf(worktree)]).toEqual([1, ...before]);
  expect((await repository.run('history', '--json')).json()).toEqual([]);
}

test('branches move without being checked out, a diverged one is named, and undo is exact', async () => {
  const repository = behindOrigin();
  for (const name of ['behind', 'diverged']) repository.git('branch', name);
  repository.git('switch', '-q', 'diverged');
  repository.commit('Mine');
  repository.git('branch', 'alone');
  repository.git('branch', '--track', 'level', 'origin/main');
  for (const name of ['behind', 'diverged']) repository.git('branch', '-u', 'origin/main', name);
  const before = repository.state();

  const { code, stdout, stderr } = await update(repository, '--all');
  expect(stdout).toContain('Fast-forwarded 2 branches. To undo: refs-tui undo 1');
  expect([code, stderr]).toEqual([
    1,
    'refs-tui: skipped diverged: diverged from origin/main (1 ahead, 1 behind); rebase or merge it\n',
  ]);
  for (const name of ['main', 'behind'])
    expect(repository.id(name)).toBe(repository.id('origin/main'));

  expect((await update(repository, 'alone')).stderr).toContain('it has no upstream');
  expect(await update(repository, 'level')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('nothing is behind'),
  });
  expect((await update(repository, 'nothing')).code).toBe(1);
  await undo(repository);
  expect(repository.state()).toEqual(before);
});

test('it must be told what to update, and alone it still lists a ref of its name', async () => {
  const repository = TestRepository.create();
  expect((await repository.run('update')).stderr).toContain(
    'give a name, a glob, --query or --all',
  );

  repository.git('branch', 'update');
  expect((await repository.run('update')).stdout).toContain('update');
});

test.runIf(BACKENDS.length > 1)('the embedded backend refuses by name', async () => {
  const repository = behindOrigin();
  const embedded = (...words) => repository.run('--backend', 'isomorphic-git', ...words, '--yes');

  expect((await embedded('update', 'main')).stderr).toContain('fast-forwarding needs git');
  await update(repository, 'main');
  expect((await embedded('undo')).stderr).toContain('moving its files needs git');
});

describe('a branch that is checked out', () => {
  test('moves with its files from a subfolder, and back, past untracked and touched ones', async () => {
    const repository = behindOrigin();
    repository.write('notes', 'mine');
    utimesSync(join(repository.path, 'changed'), 1, 1);
    const before = filesOf(repository);
    const index = readFileSync(join(repository.gitDir, 'index'));

    const plan = await repository.run('update', 'main', '--dry-run');
    expect(plan.stdout).toContain('checked out here: 3 files change with it');
    expect(readFileSync(join(repository.gitDir, 'index'))).toEqual(index);

    expect((await repository.run('-C', 'kept', 'update', 'main', '--yes')).code).toBe(0);
    expect(repository.read('new/added')).toBe('added');
    expect(repository.git('status', '--porcelain')).toBe('?? notes');

    repository.write('changed', 'edited');
    expect((await undo(repository)).stderr).toContain('uncommitted changes (changed)');
    repository.git('restore', 'changed');
    expect((await undo(repository)).code).toBe(0);
    expect(filesOf(repository)).toEqual(before);
  });

  test('in other worktrees moves in each, whatever the environment names', async () => {
    const repository = behindOrigin();
    const linked = addWorktree(repository, '--force', 'main');
    const env = { GIT_DIR: repository.gitDir, GIT_WORK_TREE: repository.path };

    expect((await repository.run('update', 'main', '--yes', { env })).code).toBe(0);
    for (const worktree of [repository, linked]) {
      expect([worktree.read('changed'), worktree.git('status', '-s')]).toEqual(['new', '']);
    }

    rmSync(linked.path, { recursive: true });
    expect((await undo(repository)).stderr).toContain('whose folder is gone');
    TestRepository.create({ path: linked.path });
    expect((await undo(repository)).stderr).toContain("does not find this repository's worktree");
  });

  test.each([
    ['a modified file', (here) => here.write('kept/file', 'x'), /changes \(kept\/file\); commit/],
    ['an untracked file in the way', (here) => here.write('new/added', 'x'), /\(new\/added\)/],
    ['a link in place of a folder', (here) => symlinkSync('kept', `${here.path}/new`), /\(new\)/],
    [
      'an ignored file in a folder in the way',
      (here) => {
        here.write('.git/info/exclude', '.env');
        here.write('new/added/.env', 'secret');
      },
      /would be overwritten \(new\/added\/.env\)/,
    ],
    [
      'an edit that git was told not to see',
      (here) => {
        here.git('update-index', '--assume-unchanged', 'changed');
        here.write('changed', 'hidden');
      },
      /failed main: its files here cannot move: .*changed.*, and try again/,
    ],
    [
      'an edit under skip-worktree',
      (here) => {
        here.git('update-index', '--skip-worktree', 'changed');
        here.write('changed', 'hidden');
      },
      /failed main: its files here cannot move: .*changed/,
    ],
    [
      'a merge that changes no file',
      (here) => here.git('merge', '-q', '--no-ff', '--no-commit', '-s', 'ours', 'origin/main'),
      /'git merge' is under way/,
    ],
    [
      'a rebase',
      (here) => here.tryGit(['rebase', '--root', '--exec', 'false']),
      /being rebased here/,
    ],
    ['a locked index', (here) => here.write('.git/index.lock', ''), /index\.lock/],
    [
      'a hook that refuses the ref',
      (here) => installHook(here, 'reference-transaction', 'test "$1" != prepared'),
      /git refused the change/,
    ],
    [
      'a filter that fails half way',
      (here) => {
        here.write('.git/info/attributes', 'new/added filter=broken');
        here.git('config', 'filter.broken.smudge', 'false');
        here.git('config', 'filter.broken.clean', 'cat');
        here.git('config', 'filter.broken.required', 'true');
      },
      /its files here cannot move: .*filter/,
    ],
  ])('is left as it was by %s', async (_, prepare, reason) => {
    const repository = behindOrigin();
    prepare(repository);

    await expectLeft(repository, reason);
  });

  test('stays sparse', async () => {
    const repository = behindOrigin();
    repository.git('sparse-checkout', 'set', 'kept');
    const before = filesOf(repository);

    expect((await update(repository, 'main')).code).toBe(0);
    expect(existsSync(join(repository.path, 'new'))).toBe(false);
    expect([repository.read('changed'), repository.git('status', '-s')]).toEqual(['new', '']);
    await undo(repository);
    expect(filesOf(repository)).toEqual(before);
  });

  test('leaves a submodule where it is, and never puts a file in its place', async () => {
    const repository = behindOrigin();
    const inner = TestRepository.create({ path: join(repository.path, 'inner') });
    const first = inner.id('HEAD');
    const publish = (entry) => {
      repository.git('update-index', '--add', '--cacheinfo', `${entry},inner`);
      repository.git('commit', '-qm', 'Move inner');
      repository.git('update-ref', 'refs/remotes/origin/main', 'HEAD');
      repository.git('reset', '-q', 'HEAD~');
    };
    repository.commit('Add inner', {});
    repository.git('config', 'submodule.recurse', 'true');

    publish(`100644,${repository.id('HEAD:changed')}`);
    await expectLeft(repository, /would be overwritten \(inner\//);

    publish(`160000,${inner.git('commit-tree', '-m', 'Later', 'HEAD^{tree}')}`);
    expect((await update(repository, 'main')).stdout).toContain('submodules stay as they are');
    expect(inner.id('HEAD')).toBe(first);
    expect((await undo(repository)).code).toBe(0);
    expect(repository.git('status', '-s')).toBe('');
  });
});
