import { expect, test } from 'vitest';
import { groupsOf, NOW, TestRepository, withOrigin } from '../support/repository.ts';

function squash(repository, branch) {
  repository.git('merge', '-q', '--squash', branch);

  return repository.commit(`Land ${branch}`, {});
}

test('status gives each branch its verdict and evidence', async () => {
  const repository = TestRepository.create();
  const oid = repository.branchWithWork('squashed', 2);
  repository.branchWithWork('open', 3);
  const landedAs = squash(repository, 'squashed');

  expect((await repository.run('status', '--json')).json()).toMatchObject([
    { ref: 'refs/heads/main', verdict: 'merged', ahead: 0, behind: 0, protected: true },
    {
      ref: 'refs/heads/open',
      verdict: 'unmerged',
      landedAs: null,
      ahead: 3,
      behind: 1,
      uniqueCommits: 3,
    },
    { ref: 'refs/heads/squashed', oid, verdict: 'squashed', landedAs, ahead: 2, uniqueCommits: 2 },
  ]);
  expect((await repository.run('status', '--query', 'is:landed !is:protected')).stdout).toMatch(
    new RegExp(
      `^squashed  squashed  Squashed into main as ${landedAs.slice(0, 7)} "Land squashed" on [\\d-]+\\.\\n$`,
    ),
  );
  expect((await repository.run('status', '--query', 'merged:main', '--json')).json()).toHaveLength(
    1,
  );
  expect((await repository.run('status', '--base', 'open', '--json')).json()[0]).toMatchObject({
    ahead: 1,
    behind: 3,
  });
});

test("a branch has landed if only the base's upstream has it", async () => {
  const { repository } = withOrigin();
  repository.branchWithWork('topic', 2);
  squash(repository, 'topic');
  repository.git('push', '-q');
  repository.git('reset', '-q', '--hard', 'HEAD~1');

  expect(await groupsOf(repository, 'delete', 'topic')).toEqual({ topic: 'safe' });
});

test('clean takes what has landed, and sets the doubtful apart', async () => {
  const { repository, server } = withOrigin();
  for (const name of ['landed', 'kept', 'excluded', 'stale', 'gone'])
    repository.branchWithWork(name, 2);
  for (const name of ['landed', 'kept', 'excluded']) squash(repository, name);
  repository.git('push', '-q', '-u', 'origin', 'gone');
  server.git('branch', '-D', 'gone');
  repository.git('fetch', '-q', '--prune');
  repository.git('config', 'branch.kept.deleteMerged', 'false');
  repository.git('config', 'refs-tui.exclude', 'excl*');
  repository.git('branch', 'old-and-empty');
  repository.time = NOW - 3600;
  repository.git('branch', 'young');

  const { code, json } = await repository.run('clean', '-y', '--json');
  expect(code).toBe(0);
  expect(repository.branches()).toEqual(['excluded', 'gone', 'kept', 'main', 'stale', 'young']);
  expect(json().leftAlone.map(({ reason }) => reason)).toEqual([
    'its upstream is gone and no commit for 13mo, but not proven to have landed',
    'landed, but its deleteMerged setting is false',
    'no commit for 13mo, but not proven to have landed',
    'new, with no commits of its own yet',
  ]);
  expect((await repository.run('delete', 'young', '-y')).stdout).toContain(
    'it has no commits of its own',
  );
});

test('a bad setting is named, and its default used', async () => {
  const repository = TestRepository.create();
  const settings = {
    base: 'nowhere',
    keepDays: 'soon',
    sort: 'commiterdate',
    protec: 'x',
    mouse: 'maybe',
    'view.v.query': 'is:',
  };
  for (const [name, value] of Object.entries(settings))
    repository.git('config', `refs-tui.${name}`, value);

  const { code, stderr, json } = await repository.run('status', '--json');
  expect([code, json()[0].base]).toEqual([0, 'refs/heads/main']);
  for (const name of Object.keys(settings)) expect(stderr).toContain(`ignoring refs-tui.${name}`);
});

test('clean can be narrowed by a query, and a query that falls back on close matches says so', async () => {
  const repository = TestRepository.create();
  for (const name of ['billing-v1', 'release/1']) repository.git('branch', name);

  expect(await groupsOf(repository, 'clean', '--query', '!release/*')).toEqual({
    'billing-v1': 'safe',
  });
  for (const command of ['list', 'status']) {
    expect(await repository.run(command, '--query', 'billing-v2')).toMatchObject({
      stdout: expect.stringContaining('billing-v1'),
      stderr: expect.stringContaining('these are close matches'),
    });
  }
});
