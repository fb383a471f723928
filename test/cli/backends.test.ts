import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { addWorktree, canUse, locksIn } from '../repo/support.ts';
import { builtProgram } from '../support/program.ts';
import { scratchFolder, TestRepository } from '../support/repository.ts';

/** Branches with work, an upstream and a description, an alias and a tag; some of them packed. */
function makeShop() {
  const repo = TestRepository.create();
  repo.git('branch', 'old/merged');
  repo.branchWithWork('old/packed', 2);
  repo.git('tag', '-am', 'Release', 'v1', 'old/packed');
  repo.git('gc', '-q');
  repo.branchWithWork('old/café');
  repo.git('branch', '--set-upstream-to=main', 'old/café');
  repo.git('config', 'branch.old/café.description', 'Two\nlines');
  repo.git('symbolic-ref', 'refs/heads/old/alias', 'refs/heads/main');

  return repo;
}

let template;

function shop() {
  template ??= makeShop();

  return template.copy();
}

function expectSound(repo) {
  expect(String(repo.tryGit(['fsck', '--strict', '--no-dangling']).stderr)).toBe('');
  expect(locksIn(repo)).toEqual([]);
}

describe.runIf(canUse('isomorphic-git')).each([
  ['git', 'isomorphic-git'],
  ['isomorphic-git', 'git'],
])('what the %s backend did, the %s backend undoes', (doer, undoer) => {
  async function change(repo, backend, ...words) {
    const result = await repo.run('--backend', backend, ...words, '--yes');

    expect(result, result.stdout).toMatchObject({ code: 0, stderr: '' });
  }

  test('a delete, after a full prune', async () => {
    const repo = shop();
    const tip = repo.id('old/packed');
    const before = repo.state();
    const oldLines = (state) => state.reflogs.filter((line) => line.includes('old/'));

    await change(repo, doer, 'delete', 'old/*', 'refs/tags/v1', '--force');
    expect(repo.refs()).toEqual(['refs/heads/main']);
    repo.prune();
    expect(repo.tryGit(['cat-file', '-e', tip]).status).toBe(1);

    await change(repo, undoer, 'undo');
    expect(repo.state()).toMatchObject({ refs: before.refs, config: before.config });
    expect(oldLines(repo.state())).toEqual(oldLines(before));
    expectSound(repo);
  });

  // These are one file or folder on the disk of `.ci/check-caseless`.
  test.each([
    ['Team/a', 'team/a'],
    ['Team', 'team/a'],
    ['Team/a', 'team'],
  ])('a rename of the current branch from %s to %s', async (from, to) => {
    const repo = TestRepository.create();
    repo.git('switch', '-qc', from);
    const before = repo.state();

    await change(repo, doer, 'rename', from, to);
    expect(repo.git('branch')).toBe(`  main\n* ${to}`);

    await change(repo, undoer, 'undo');
    expect(repo.state()).toEqual(before);
  });

  test('renames of a checked-out branch into its own folder, and of an annotated tag', async () => {
    const repo = shop();
    const linked = addWorktree(repo, 'side');
    const before = repo.state();

    await change(repo, doer, 'rename', 'side', 'side/deeper');
    await change(repo, doer, 'rename', '--tags', 'v1', 'v2');
    expect(linked.git('branch', '--show-current')).toBe('side/deeper');
    expect(repo.git('for-each-ref', '--format=%(tag)', 'refs/tags')).toBe('v2');
    repo.prune();

    await change(repo, undoer, 'undo');
    await change(repo, undoer, 'undo');
    expect(repo.state()).toMatchObject({ refs: before.refs, config: before.config });
    expect(linked.git('branch', '--show-current')).toBe('side');
    expectSound(repo);
  });
});

describe.runIf(canUse('isomorphic-git'))('the built program, with no git on PATH', () => {
  function runner(repo) {
    const env = { ...process.env, PATH: scratchFolder('empty') };

    return (...words) =>
      spawnSync(process.execPath, [builtProgram(), ...words], {
        cwd: repo.path,
        env,
        encoding: 'utf8',
      });
  }

  test('lists, filters, sorts and searches as it does with git', async () => {
    const repo = shop();
    const run = runner(repo);
    const format = '--format=%(refname:short) %(subject) %(*objectname) %(upstream:track)';

    for (const words of [
      ['list', format, '--sort=-creatordate', '--include-root-refs'],
      ['list', '--no-merged=main', '--contains=old/packed~', '--exclude=refs/tags'],
      ['list', '--query=pckd'],
    ]) {
      const { stdout } = await repo.run(...words);

      expect(stdout).toContain('old/packed');
      expect(run(...words)).toMatchObject({ status: 0, stdout, stderr: '' });
    }
    expect(run().stdout).toContain('old/packed');
  });

  test('deletes, renames, undoes and verifies', () => {
    const repo = shop();
    const run = runner(repo);
    const before = repo.state();

    expect(run('delete', 'old/merged', '--yes').status).toBe(0);
    expect(run('rename', 'old/packed', 'kept', '--yes').status).toBe(0);
    expect(run('delete', 'main', '--force', '--yes').status).toBe(1);
    expect(repo.branches()).toEqual(['kept', 'main', 'old/alias', 'old/café']);

    expect([run('undo', '--yes').status, run('undo', '--yes').status]).toEqual([0, 0]);
    expect(repo.state()).toEqual(before);
    expect(run('verify', '--strict').status).toBe(0);
  });

  test('refuses by name what needs git', () => {
    const repo = shop();
    const run = runner(repo);
    const server = repo.addRemote();
    repo.git('push', '-qu', 'origin', 'main', 'old/merged');

    for (const words of [
      ['list', '--format=%(describe)'],
      ['delete', 'old/merged', '--push', '--yes'],
    ]) {
      const { status, stdout, stderr } = run(...words);

      expect(status).not.toBe(0);
      expect(stdout + stderr).toContain('needs git');
    }
    expect(server.branches()).toContain('old/merged');
    expect(repo.branches()).toContain('old/merged');
  });
});
