import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BACKENDS, scratchFolder, TestRepository, withOrigin } from '../support/repository.ts';

function addWorktree(repository, ...args) {
  const linked = new TestRepository(join(scratchFolder(), 'linked'));
  repository.git('worktree', 'add', '-q', linked.path, ...args);

  return linked;
}

describe.each(BACKENDS)('%s', (backend) => {
  const run = (repository, ...words) => repository.run('--backend', backend, ...words, '-y');

  test.each([
    ['stays', ['s1', 't1'], 's2'],
    ['is renamed with it', ['s*', 't*'], 't2'],
  ])('a branch that tracks the old name follows, when it %s', async (_, names, upper) => {
    const repository = TestRepository.create();
    repository.git('branch', 's1');
    repository.git('branch', '--track', 's2', 's1');
    const before = repository.state();

    expect((await run(repository, 'rename', ...names)).stdout).toContain('s2 tracks it');
    expect(repository.git('config', `branch.${upper}.merge`)).toBe('refs/heads/t1');
    await run(repository, 'undo');
    expect(repository.state()).toEqual(before);
    await run(repository, 'undo', '2');
    expect(repository.git('config', `branch.${upper}.merge`)).toBe('refs/heads/t1');
  });

  test("each worktree's own settings follow a chain of renames", async () => {
    const repository = TestRepository.create();
    for (const name of ['v', 'vv']) repository.git('branch', name);
    const linked = addWorktree(repository, 'v');
    const settings = () => linked.git('config', '--worktree', '--list').split('\n').sort();
    repository.git('config', 'extensions.worktreeConfig', 'true');
    for (const name of ['v', 'vv']) linked.git('config', '--worktree', `branch.${name}.note`, name);

    await run(repository, 'rename', 'v*', 'vv*');
    expect(settings()).toEqual(['branch.vv.note=v', 'branch.vvv.note=vv']);
    await run(repository, 'undo');
    expect(settings()).toEqual(['branch.v.note=v', 'branch.vv.note=vv']);
  });

  test('a HEAD that reaches the branch through an alias follows, and undo restores the alias', async () => {
    const repository = TestRepository.create();
    const tip = repository.branchWithWork('real');
    repository.git('symbolic-ref', 'refs/heads/alias', 'refs/heads/real');
    repository.git('symbolic-ref', 'HEAD', 'refs/heads/alias');

    await run(repository, 'rename', 'real', 'other');
    expect([repository.state().head, repository.id('HEAD')]).toEqual(['refs/heads/other\n', tip]);
    await run(repository, 'undo');
    expect(repository.git('symbolic-ref', '--no-recurse', 'HEAD')).toBe('refs/heads/alias');
  });

  test('a per-worktree ref returns to its own worktree, or says that this is gone', async () => {
    const repository = TestRepository.create();
    const linked = addWorktree(repository, '--detach');
    const marks = () => [repository, linked].map((each) => each.refs('refs/worktree/'));
    linked.git('update-ref', 'refs/worktree/mark', 'HEAD');

    await run(linked, 'delete', 'refs/worktree/mark', '-f');
    expect((await run(repository, 'undo')).code).toBe(0);
    expect(marks()).toEqual([[], ['refs/worktree/mark']]);

    await run(repository, 'undo', '2', '-f');
    expect(marks()).toEqual([[], []]);
    rmSync(linked.path, { recursive: true });
    repository.git('worktree', 'prune');
    expect((await run(repository, 'undo', '3')).stderr).toContain('worktree linked, which is gone');
    expect(repository.refs('refs/worktree/')).toEqual([]);
  });
});

test("a rename on the server takes along every branch that tracks the server's", async () => {
  const { repository } = withOrigin();
  repository.git('push', '-q', 'origin', 'main:old');
  repository.git('branch', '--track', 'mine', 'origin/old');

  await repository.run('rename', '-r', 'origin/old', 'origin/new', '--push', '-y');
  expect(repository.git('rev-parse', '--abbrev-ref', 'mine@{u}')).toBe('origin/new');
  await repository.run('undo', '-y');
  expect(repository.git('rev-parse', '--abbrev-ref', 'mine@{u}')).toBe('origin/old');
});

test('undo leaves an upstream that has been set since', async () => {
  const repository = TestRepository.create();
  repository.git('branch', 'lower');
  repository.git('branch', '--track', 'upper', 'lower');
  await repository.run('rename', 'lower', 'stem', '-y');
  repository.git('branch', '-u', 'main', 'upper');

  await repository.run('undo', '-y');
  expect(repository.git('config', 'branch.upper.merge')).toBe('refs/heads/main');
});

test('a setting in an included file cannot follow, and is named', async () => {
  const repository = TestRepository.create();
  repository.git('branch', 'a');
  repository.write('.git/more', '[branch "a"]\n\tremote = .\n');
  repository.git('config', 'include.path', 'more');

  expect((await repository.run('rename', 'a', 'b', '-y')).stderr).toContain(
    "branch.a.remote is set outside this repository's config",
  );
});
