import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BACKENDS, NOW, scratchFolder, TestRepository } from '../support/repository.ts';

const DAY = 86_400;

async function statuses(repository) {
  return (await repository.run('history', '--json'))
    .json()
    .map(({ id, action, status }) => `${id} ${action} ${status}`);
}

test('each undo goes one operation further back, and an undo can be undone', async () => {
  const repository = TestRepository.create();
  for (const name of ['a', 'b']) repository.git('branch', name);
  await repository.run('rename', 'a', 'c', '-y');
  await repository.run('delete', 'b', 'c', '-y');

  await repository.run('undo', '-y');
  expect(repository.branches()).toEqual(['b', 'c', 'main']);
  await repository.run('undo', '-y');
  expect(repository.branches()).toEqual(['a', 'b', 'main']);
  expect(await repository.run('undo', '-y')).toMatchObject({
    code: 1,
    stderr: "refs-tui: there is nothing to undo; 'refs-tui history' lists what was done\n",
  });

  await repository.run('undo', '4', '-y');
  expect(repository.branches()).toEqual(['b', 'c', 'main']);
  expect(await statuses(repository)).toEqual([
    '5 undo done',
    '4 undo undone',
    '3 undo done',
    '2 delete undone',
    '1 rename done',
  ]);
});

test('doing a delete again takes --force where the commits now exist nowhere else', async () => {
  const repository = TestRepository.create();
  repository.branchWithWork('x');
  repository.git('branch', 'copy', 'x');
  await repository.run('delete', 'x', '-y');
  await repository.run('undo', '-y');
  repository.git('branch', '-D', 'copy');

  expect(await repository.run('undo', '2', '-y')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('1 commit exists nowhere else; --force includes it'),
  });
  expect(repository.branches()).toEqual(['main', 'x']);
  expect((await repository.run('undo', '2', '--force', '-y')).code).toBe(0);
  expect(repository.branches()).toEqual(['main']);
});

test('a branch that had landed in a --base comes back after that base is gone too', async () => {
  const repository = TestRepository.create();
  const tip = repository.branchWithWork('x');
  repository.branchWithWork('develop', 1, 'x');
  await repository.run('clean', '--base', 'develop', '-y');
  repository.git('branch', '-D', 'develop');
  repository.prune();

  expect((await repository.run('undo', '-y')).code).toBe(0);
  expect(repository.id('x')).toBe(tip);
});

test.each(BACKENDS)(
  'on %s, a branch of a shallow clone comes back with its cut',
  async (backend) => {
    const origin = TestRepository.create();
    const clone = new TestRepository(scratchFolder('clone'));
    origin.branchWithWork('topic', 2);
    origin.commit('Later');
    clone.git('clone', '-q', '--depth=1', `file://${origin.path}`, '.');
    clone.git('fetch', '-q', '--depth=1', 'origin', 'topic:topic');
    clone.branchWithWork('mine', 1, 'topic');
    await clone.run('--backend', backend, 'delete', 'topic', 'mine', '--force', '-y');
    clone.prune();

    expect((await clone.run('--backend', backend, 'undo', '-y')).code).toBe(0);
    expect(clone.git('log', '--format=%s', 'mine')).toBe('Work 1 on mine\nWork 2 on topic');
    expect(clone.tryGit(['fsck']).status).toBe(0);
  },
);

test('a new ref of the same name is untouched, and the conflict names the old id', async () => {
  const repository = TestRepository.create();
  const old = repository.branchWithWork('x');
  repository.git('branch', 'y');
  await repository.run('delete', 'x', 'y', '-f', '-y');
  repository.git('branch', 'x');

  const { code, stderr } = await repository.run('undo', '-y');
  expect([code, stderr]).toEqual([
    1,
    `refs-tui: skipped x: x already exists; rename or delete that first; the old one was at ${old.slice(0, 7)}\n` +
      'refs-tui: to undo the rest: refs-tui undo 1\n',
  ]);
  expect([repository.id('x'), repository.branches()]).toEqual([
    repository.id('main'),
    ['main', 'x', 'y'],
  ]);
  expect(await statuses(repository)).toContain('1 delete partly-undone');

  repository.git('branch', '-m', 'x', 'z');
  expect((await repository.run('undo', '1', '-y')).code).toBe(0);
  expect(repository.id('x')).toBe(old);
  expect(await statuses(repository)).toContain('1 delete undone');
});

test('a renamed branch that has moved since is left alone', async () => {
  const repository = TestRepository.create();
  repository.git('switch', '-q', '-c', 'a');
  await repository.run('rename', 'a', 'b', '-y');
  const tip = repository.commit('More');

  expect((await repository.run('undo', '-y')).stderr).toContain('b has moved since');
  expect([repository.branches(), repository.id('b')]).toEqual([['b', 'main'], tip]);
});

test('a ref whose objects are no longer whole is not restored', async () => {
  const repository = TestRepository.create();
  repository.commit('Later rewritten');
  repository.branchWithWork('x');
  await repository.run('delete', 'x', '-f', '-y');
  repository.git('reset', '-q', '--hard', 'HEAD~1');
  repository.prune();

  const { code, stderr } = await repository.run('undo', '-y');
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/failed x: objects of \w+ are missing/),
  ]);
  expect(repository.branches()).toEqual(['main']);
});

test('--dry-run changes nothing, not even the journal', async () => {
  const repository = TestRepository.create();
  repository.git('branch', 'a');

  expect((await repository.run('delete', 'a', '-n')).code).toBe(0);
  expect(readdirSync(repository.gitDir)).not.toContain('refs-tui');

  await repository.run('delete', 'a', '-y');
  expect((await repository.run('undo', '-n', '--json')).json()).toMatchObject({
    dryRun: true,
    id: null,
    refs: [{ status: 'planned' }],
  });
  expect(repository.branches()).toEqual(['main']);
});

test('entries expire after keepDays, at the next change', async () => {
  const repository = TestRepository.create();
  for (const name of ['a', 'b', 'c']) repository.git('branch', name);
  repository.git('config', 'refs-tui.keepDays', '10');

  await repository.run('delete', 'a', '-y');
  await repository.run('delete', 'b', '-y', { now: NOW + 9 * DAY });
  await repository.run('delete', 'c', '-y', { now: NOW + 11 * DAY });
  expect(await statuses(repository)).toEqual(['3 delete done', '2 delete done']);
});

test('forget drops an entry with its pack, asks first, and its id is not used again', async () => {
  const repository = TestRepository.create();
  for (const name of ['a', 'b']) repository.git('branch', name);
  await repository.run('delete', 'a', '-y');

  expect((await repository.run('forget', '1')).code).toBe(2);
  expect((await repository.run('forget', '7', '-y')).code).toBe(1);
  expect((await repository.run('forget', '1', '-y', '--json')).json()).toEqual({
    action: 'forget',
    dryRun: false,
    ids: [1],
  });
  expect(readdirSync(join(repository.gitDir, 'refs-tui/journal'))).toEqual(['last-id']);
  expect((await repository.run('delete', 'b', '-y', '--json')).json().id).toBe(2);
});
