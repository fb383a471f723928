import { expect, test } from 'vitest';
import { NOW, TestRepository } from '../support/repository.ts';
import { authoredBy, teamServer } from '../support/team.ts';

async function report(repository, query) {
  const owners = (await repository.run('status', '--by-author', '--json', '--query', query)).json();

  return owners.map(({ name, branches }) => [
    name,
    ...branches.map(({ ref, signs }) => `${ref.split('/').at(-1)}: ${signs.join()}`),
  ]);
}

test("a server's stale branches are grouped by owner, with their evidence", async () => {
  const { repository } = teamServer();
  repository.git('branch', 'develop', 'merged');
  repository.time = NOW - 40 * 86_400;
  authoredBy(repository, 'recent', 'Web Team <WEB@example.com>');
  repository.git('push', '-q', 'origin', 'recent', 'develop');

  expect(await report(repository, 'is:remote')).toEqual([
    ['Search Team', 'squashed: landed,stale'],
    ['Web Team', 'merged: landed,stale', 'unlanded: stale'],
  ]);
  expect(await report(repository, 'age:>30d')).toEqual([
    ['Web Team', 'merged: landed,stale', 'recent: stale'],
  ]);
  expect((await repository.run('status', '--by-author', '--query', 'is:remote')).stdout).toMatch(
    /^Search Team \(1\)\n {2}origin\/squashed +squashed +13mo +Squashed into main as \w+ "Squash"/,
  );
});

test('owners follow the mailmap', async () => {
  const { repository } = teamServer();
  repository.write(
    '.mailmap',
    'Shop Team <web@example.com>\nShop Team <web@example.com> <search@example.com>\n',
  );

  expect(
    (await report(repository, 'is:remote')).map((owner) => [owner[0], owner.length - 1]),
  ).toEqual([['Shop Team', 3]]);
});

test('no name or subject leaves its code span or its cell', async () => {
  const repository = TestRepository.create();
  const subject = '`` @all | fixes #1 \\| [a](http://example.com) <img> \x1b[2J`';
  authoredBy(repository, 'a|b`@team#2', '@org/all `x` #3 <a@example.com>', subject);

  const { stdout } = await repository.run('status', '--by-author', '--markdown');
  expect(stdout.split('\n').slice(2)).toEqual([
    '### `` @org/all `x` #3 `` (1)',
    '',
    '| Branch | Status | Age | Last commit | Evidence |',
    '| --- | --- | --- | --- | --- |',
    '| `` a\\|b`@team#2 `` | 1 unique | 13mo | ``` `` @all \\| fixes #1 \\\\\\| [a](http://example.com) <img> \\x1b[2J` ``` | `1 commit is not in main. 1 commit exists nowhere else.` |',
    '',
  ]);
});

test('--markdown needs --by-author, and excludes --json', async () => {
  const repository = TestRepository.create();

  expect((await repository.run('status', '--markdown')).code).toBe(2);
  expect((await repository.run('status', '--by-author', '--markdown', '--json')).code).toBe(2);
  expect((await repository.run('status', '--by-author', '--json')).json()).toEqual([]);
});
