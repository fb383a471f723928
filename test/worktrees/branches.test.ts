import { existsSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BACKENDS, installHook, withOrigin } from '../support/repository.ts';
import {
  addWorktree,
  contentsOf,
  expectRoundTrip,
  keptFilesOf,
  project,
  rowOf,
} from './support.ts';

const inDays = (days) => ({ now: Math.floor(Date.now() / 1000) + days * 86_400 });

test('without --worktrees no command touches one, and the refusal names the flag', async () => {
  const repository = project();
  const side = addWorktree(repository);

  for (const command of ['delete', 'archive']) {
    const { code, stderr } = await repository.run(command, 'side', '--force', '--yes');
    expect([code, stderr]).toEqual([1, expect.stringContaining('--worktrees removes')]);
  }
  expect(existsSync(side.path)).toBe(true);
});

test.each(['delete', 'archive'])('%s takes branch and worktree together', async (command) => {
  const repository = project();
  const side = addWorktree(repository);
  side.commit('Work');
  side.write('notes.txt', 'Not committed');

  expect(await rowOf(repository, command, 'side', '--worktrees')).toMatchObject({
    group: 'at-risk',
    reason: expect.stringContaining('in its worktree, 1 untracked file'),
    worktrees: [side.path],
  });
  expect((await repository.run(command, 'side', '--worktrees', '--yes')).code).toBe(1);

  await expectRoundTrip(repository, side.path, [command, 'side', '--worktrees', '--force']);
  expect(side.git('status', '--short', '--branch')).toBe('## side\n?? notes.txt');
});

test('a branch stays with a worktree that is blocked, and the reverse', async () => {
  const repository = project();
  const [locked, master] = ['locked', 'master'].map((name) => addWorktree(repository, name));
  repository.git('worktree', 'lock', locked.path);

  const { stderr } = await repository.run('delete', 'locked', 'master', '--worktrees', '-f', '-y');
  expect(stderr).toMatch(/locked: checked out in .*git worktree unlock.*\n.*master: protected/);
  expect([existsSync(locked.path), existsSync(master.path)]).toEqual([true, true]);
});

test('the worktree is put back if the branch cannot be deleted', async () => {
  const repository = project();
  const side = addWorktree(repository);
  const before = contentsOf(side.path);
  installHook(repository, 'reference-transaction', 'test "$1" != prepared');

  expect((await repository.run('delete', 'side', '--worktrees', '--yes')).code).toBe(1);
  expect([contentsOf(side.path), keptFilesOf(repository)]).toEqual([before, []]);
  expect(side.git('status', '--short', '--branch')).toBe('## side');
});

test('the worktree stays if the server keeps the branch', async () => {
  const { repository, server } = withOrigin();
  const side = addWorktree(repository);
  side.git('push', '-q', '-u', 'origin', 'side');
  installHook(server, 'pre-receive', 'exit 1');

  expect((await repository.run('delete', 'side', '--worktrees', '--push', '-y')).code).toBe(1);
  expect([existsSync(side.path), keptFilesOf(repository)]).toEqual([true, []]);
});

test('clean takes only safe worktrees that have been idle for a day', async () => {
  const repository = project();
  const [idle, dirty] = ['idle', 'dirty'].map((name) => {
    const worktree = addWorktree(repository, name);
    worktree.commit(`Work on ${name}`);
    repository.git('merge', '-q', '--no-edit', name);

    return worktree;
  });
  dirty.write('a.txt', 'Edited');

  const early = (await repository.run('clean', '--worktrees', '-y', '--json', inDays(0.9))).json();
  expect(early.leftAlone.map(({ reason }) => reason)).toEqual([
    expect.stringContaining('1 modified file'),
    expect.stringMatching(/was in use 21 hours ago/),
  ]);

  await repository.run('clean', '--yes', inDays(1.1));
  expect(existsSync(idle.path)).toBe(true);

  await repository.run('clean', '--worktrees', '--yes', inDays(1.1));
  expect([existsSync(idle.path), repository.branches()]).toEqual([false, ['dirty', 'main']]);
});

test('a redo judges the worktree again, and the next undo brings back what the redo kept', async () => {
  const repository = project();
  const side = addWorktree(repository);
  await repository.run('delete', 'side', '--worktrees', '--yes');
  await repository.run('undo', '--yes');
  side.write('later.txt', 'Written after the undo');

  expect((await repository.run('undo', '2', '--yes')).stderr).toContain('1 untracked file');
  await expectRoundTrip(repository, side.path, ['undo', '2', '--force']);
});

test('an undo that could bring back only the branch says how to get the worktree', async () => {
  const repository = project();
  const side = addWorktree(repository);
  await repository.run('delete', 'side', '--worktrees', '--yes');
  side.write('in-the-way', '');

  expect((await repository.run('undo', '--yes')).stderr).toContain("'refs-tui undo 1' tries again");
  rmSync(side.path, { recursive: true });
  expect((await repository.run('undo', '1', '--yes')).code).toBe(0);
  expect(side.git('status', '--short', '--branch')).toBe('## side');
});

test.runIf(BACKENDS.length > 1)('the embedded backend refuses by name', async () => {
  const repository = project();
  const side = addWorktree(repository);
  const embedded = async (...words) =>
    (await repository.run('--backend', 'isomorphic-git', ...words, '--yes')).stderr;

  expect(await embedded('worktrees')).toContain('listing worktrees needs git');
  for (const words of [
    ['worktrees', '--remove', side.path],
    ['delete', 'side', '--worktrees'],
    ['clean', '--worktrees'],
  ]) {
    expect(await embedded(...words)).toContain('removing a worktree needs git');
  }

  await repository.run('delete', 'side', '--worktrees', '--yes');
  expect(await embedded('undo')).toContain('undoing a change to a worktree needs git');
});
