import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  groupsOf,
  hasRefFiles,
  installHook,
  scratchFolder,
  TestRepository,
  withOrigin,
} from '../support/repository.ts';

test('reflog, upstream, description and every checkout follow, and undo takes it all back', async () => {
  const { repository } = withOrigin();
  const linked = new TestRepository(join(scratchFolder(), 'linked'));
  repository.branchWithWork('topic', 2);
  repository.git('push', '-q', '-u', 'origin', 'topic');
  repository.git('config', 'branch.topic.description', 'About');
  repository.git('worktree', 'add', '-q', linked.path, 'topic');
  repository.git('switch', '-q', '--ignore-other-worktrees', 'topic');
  const before = repository.state();
  const log = repository.git('reflog', '--format=%H %gs', 'topic');

  const { code, stdout } = await repository.run('rename', 'topic', 'theme', '-y');
  expect([code, stdout]).toEqual([
    0,
    expect.stringContaining('its upstream keeps the name origin/topic'),
  ]);
  expect(repository.git('reflog', '--format=%H %gs', 'theme')).toBe(
    `${repository.id('theme')} Branch: renamed refs/heads/topic to refs/heads/theme\n${log}`,
  );
  expect(repository.git('rev-parse', '--abbrev-ref', 'theme@{u}')).toBe('origin/topic');
  expect(repository.git('config', 'branch.theme.description')).toBe('About');
  for (const worktree of [repository, linked])
    expect(worktree.git('status', '-sb')).toBe('## theme...origin/topic');

  await repository.run('undo', '-y');
  expect(repository.state()).toEqual(before);
  expect(linked.git('branch', '--show-current')).toBe('topic');
});

test.each([
  ['x', 'x/y'],
  ['x/y', 'x'],
  ['Foo', 'foo'],
])('%s → %s works, and so does its undo', async (from, to) => {
  const repository = TestRepository.create();
  const tip = repository.branchWithWork(from);
  const before = repository.state();

  expect((await repository.run('rename', from, to, '-y')).code).toBe(0);
  expect(repository.branches().sort()).toEqual([to, 'main'].sort());
  expect(repository.id(`${to}@{1}`)).toBe(tip);
  await repository.run('undo', '-y');
  expect(repository.state()).toEqual(before);
});

test.each([
  ['taken', 1, 'taken already exists'],
  ['taken/b', 1, 'taken exists, and a name cannot be both a ref and a folder'],
  ['deep', 1, 'deep/er exists'],
  ['refs/tags/x', 1, 'another kind of ref'],
  ['a..b', 2, "cannot contain '..'"],
  ['a b', 2, 'cannot contain a space'],
  ['HEAD', 2, "cannot be named 'HEAD'"],
  ['new/*', 2, "cannot contain '?', '*' or '['"],
])('the target %s is refused', async (target, exitCode, rule) => {
  const repository = TestRepository.create();
  for (const name of ['x', 'taken', 'deep/er']) repository.git('branch', name);
  const before = repository.state();

  const { code, stderr } = await repository.run('rename', 'x', target, '-y');
  expect([code, stderr]).toEqual([exitCode, expect.stringContaining(rule)]);
  expect(repository.state()).toEqual(before);
});

test('sources that meet in one target are caught', async () => {
  const repository = TestRepository.create();
  for (const name of ['a-1', 'a-2', 'b-1']) repository.git('branch', name);

  expect(await groupsOf(repository, 'rename', '*-*', 'old/*')).toEqual({
    'a-1': 'blocked',
    'a-2': 'blocked',
    'b-1': 'safe',
  });
});

test('a target may be another source, and is blocked when that source is', async () => {
  const repository = TestRepository.create();
  const tips = ['v', 'vv', 'vvv'].map((name) => repository.branchWithWork(name));
  for (const name of ['v', 'vv'])
    repository.git('config', `branch.${name}.description`, `was ${name}`);
  const before = repository.state();

  expect((await repository.run('rename', 'v*', 'vv*', '-y')).code).toBe(0);
  expect(['vv', 'vvv', 'vvvv'].map((name) => repository.id(name))).toEqual(tips);
  expect(repository.git('config', '--get-regexp', '^branch')).toBe(
    'branch.vv.description was v\nbranch.vvv.description was vv',
  );
  await repository.run('undo', '-y');
  expect(repository.state()).toEqual(before);

  repository.git('config', 'refs-tui.protect', 'vvv');
  expect(await groupsOf(repository, 'rename', 'v*', 'vv*')).toEqual({
    v: 'blocked',
    vv: 'blocked',
    vvv: 'blocked',
  });
});

test('a bulk rename that fails in its second transaction rolls back', async () => {
  const repository = TestRepository.create();
  for (const name of ['t1', 't2']) repository.branchWithWork(name);
  repository.git('branch', '-u', 'main', 't1');
  installHook(repository, 'reference-transaction', 'test "$1" != prepared || ! grep -q t2/old');
  const before = repository.state();

  expect((await repository.run('rename', 't*', 't*/old', '-y')).code).toBe(1);
  expect(repository.state()).toEqual(before);
  expect((await repository.run('history', '--json')).json()).toEqual([]);
});

test('an annotated tag gets the new name inside too, and keeps the rest', async () => {
  const repository = TestRepository.create();
  repository.git('tag', '-m', 'First line\n\ntag v1 is mentioned', 'v1');
  const [oid, body] = [repository.id('v1'), repository.git('cat-file', 'tag', 'v1')];

  expect((await repository.run('rename', '--tags', 'v1', 'v1.0', '-y')).code).toBe(0);
  expect(repository.git('cat-file', 'tag', 'v1.0')).toBe(
    body.replace('\ntag v1\n', '\ntag v1.0\n'),
  );

  repository.prune();
  await repository.run('undo', '-y');
  expect([repository.refs('refs/tags'), repository.id('v1')]).toEqual([['refs/tags/v1'], oid]);
});

test('a signed tag is at risk, and says why', async () => {
  const repository = TestRepository.create();
  const signature = '-----BEGIN PGP SIGNATURE-----\n\nabc\n-----END PGP SIGNATURE-----';
  repository.git('tag', '-m', `Signed\n${signature}`, 'v1');

  const refused = await repository.run('rename', '--tags', 'v1', 'v2', '-y');
  expect([refused.code, refused.stderr]).toEqual([
    1,
    expect.stringContaining('its signature covers the old name'),
  ]);

  await repository.run('rename', '--tags', 'v1', 'v2', '-y', '--force');
  expect(repository.git('cat-file', 'tag', 'v2')).toMatch(/\n\nSigned$/);
});

test('config gained since a rename goes back with the branch', async () => {
  const repository = TestRepository.create();
  repository.git('branch', 'old');
  await repository.run('rename', 'old', 'new', '-y');
  repository.git('config', 'branch.new.description', 'Written later');

  await repository.run('undo', '-y');
  expect(repository.git('config', '--get-regexp', '^branch')).toBe(
    'branch.old.description Written later',
  );
});

test('archiving hides a branch with its reflog and config, and restoring brings all back', async () => {
  const { repository } = withOrigin();
  const tip = repository.branchWithWork('inactive-x', 2);
  repository.git('branch', '-u', 'origin/main', 'inactive-x');
  const { config } = repository.state();

  expect((await repository.run('archive', 'inactive-*', 'main', '-y')).code).toBe(1);
  expect(repository.refs('refs/heads', 'refs/archive')).toEqual([
    'refs/archive/inactive-x',
    'refs/heads/main',
  ]);
  expect(repository.read('.git/config')).not.toContain('[branch "inactive-x"]');
  expect((await repository.run('*')).stdout).not.toContain('inactive-x');
  expect((await repository.run('--query', 'is:archived')).stdout).toContain('archive/inactive-x');

  await repository.run('forget', '--all', '-y');
  expect((await repository.run('archive', '--restore', 'inactive-x', '-y')).code).toBe(0);
  expect(repository.id('inactive-x')).toBe(tip);
  expect(repository.state().config).toBe(config);
  expect(repository.git('reflog', 'inactive-x')).toContain('commit: Work 1 on inactive-x');
});

test('a new name that a tag also has is said to be ambiguous', async () => {
  const repository = TestRepository.create();
  repository.git('branch', 'a');
  repository.git('tag', 'b');

  expect((await repository.run('rename', 'a', 'b', '-n')).stdout).toContain(
    'ambiguous: refs/tags/b exists',
  );
});

test.runIf(hasRefFiles)(
  'where the disk ignores case, a name that differs only in case is taken',
  async () => {
    const repository = TestRepository.create();
    for (const name of ['a', 'foo']) repository.git('branch', name);
    repository.git('config', 'core.ignoreCase', 'true');

    expect(await groupsOf(repository, 'rename', 'a', 'Foo')).toEqual({ a: 'blocked' });
    expect(await groupsOf(repository, 'rename', 'foo', 'Foo')).toEqual({ foo: 'safe' });
  },
);
