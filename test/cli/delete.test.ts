import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  groupsOf,
  hasRefFiles,
  installHook,
  scratchFolder,
  TestRepository,
  withOrigin,
} from '../support/repository.ts';

test('delete, prune and undo bring back values, reflogs and config exactly', async () => {
  const { repository } = withOrigin();
  repository.git('branch', 'inactive-merged');
  const tip = repository.branchWithWork('inactive-work', 2);
  repository.git('branch', '-u', 'origin/main', 'inactive-work');
  repository.git('config', 'branch.inactive-work.description', 'Two\nlines; "quoted"');
  repository.git('config', 'later.section', 'stays after it');
  const before = repository.state();

  const deleted = await repository.run('delete', 'inactive-*', '--force', '--yes');
  expect(deleted).toMatchObject({ code: 0, stderr: '' });
  expect(deleted.stdout).toContain('Deleted 2 branches. To undo: refs-tui undo 1');
  expect(repository.branches()).toEqual(['main']);
  expect(repository.read('.git/config')).not.toContain('inactive');
  expect(repository.git('log', '--all', '--format=%H')).not.toContain(tip);

  repository.dropUnreachable();
  expect((await repository.run('undo', '--yes')).code).toBe(0);
  expect(repository.state()).toEqual(before);
  expect(repository.tryGit(['fsck', '--no-dangling']).status).toBe(0);
});

test('undo outlives a full prune, and brings back commits that only a reflog named', async () => {
  const repository = TestRepository.create();
  const dropped = repository.branchWithWork('topic', 2);
  repository.git('branch', '-f', 'topic', 'topic~1');
  const tip = repository.id('topic');

  await repository.run('delete', 'topic', '-f', '-y');
  repository.prune();
  expect(repository.tryGit(['cat-file', '-e', tip]).status).not.toBe(0);

  expect((await repository.run('undo', '-y')).code).toBe(0);
  expect([repository.id('topic'), repository.id('topic@{1}')]).toEqual([tip, dropped]);
  expect(repository.tryGit(['fsck', '--no-dangling']).status).toBe(0);
});

describe('groups', () => {
  test('two branches that share unmerged commits are at risk together, and safe alone', async () => {
    const repository = TestRepository.create();
    repository.branchWithWork('one', 2);
    repository.git('branch', 'two', 'one');

    expect(await groupsOf(repository, 'delete', 'one', 'two')).toEqual({
      one: 'at-risk',
      two: 'at-risk',
    });
    expect(await groupsOf(repository, 'delete', 'one')).toEqual({ one: 'safe' });
    expect((await repository.run('delete', 'one', 'two', '-n')).stdout).toContain(
      '2 commits exist nowhere else',
    );
  });

  test('neither an alias nor the stash counts as keeping a commit', async () => {
    const repository = TestRepository.create();
    const tip = repository.branchWithWork('work');
    repository.git('symbolic-ref', 'refs/heads/alias', 'refs/heads/work');
    repository.git('update-ref', 'refs/stash', tip);

    expect(await groupsOf(repository, 'delete', 'work', 'refs/stash')).toEqual({
      work: 'at-risk',
      'refs/stash': 'blocked',
    });
  });

  test('an annotated tag is at risk, and a plain one on a kept commit is safe', async () => {
    const repository = TestRepository.create();
    repository.git('tag', 'plain');
    repository.git('tag', '-m', 'Notes', 'annotated');
    const before = repository.state();

    expect(await groupsOf(repository, 'delete', '--tags', '*')).toEqual({
      'refs/tags/plain': 'safe',
      'refs/tags/annotated': 'at-risk',
    });

    await repository.run('delete', '--tags', '*', '-f', '-y');
    repository.dropUnreachable();
    await repository.run('undo', '-y');
    expect(repository.state()).toEqual(before);
    expect(repository.git('tag', '-n', '-l', 'annotated')).toContain('Notes');
  });

  test('without --force the safe ones go, the rest are named, and the exit code is 1', async () => {
    const repository = TestRepository.create();
    repository.git('branch', 'done');
    repository.branchWithWork('open');
    const { code, stderr } = await repository.run('delete', 'done', 'open', 'absent', '-y');

    expect(code).toBe(1);
    expect(stderr).toContain('skipped open: 1 commit exists nowhere else; --force includes it');
    expect(stderr).toContain("no branch is named 'absent'");
    expect(repository.branches()).toEqual(['main', 'open']);
  });

  test('--force overrides no block', async () => {
    const repository = TestRepository.create();
    for (const name of ['master', 'trunk', 'release/1', 'current']) repository.git('branch', name);
    repository.git('switch', '-q', 'current');
    repository.git('config', 'refs-tui.protect', 'release/*');
    const before = repository.state();

    expect((await repository.run('delete', '*', 'HEAD', '-f', '-y')).code).toBe(1);
    expect(repository.state()).toEqual(before);
    expect((await repository.run('history', '--json')).json()).toEqual([]);
  });
});

describe('worktrees', () => {
  test('of ten, the one checked out in a worktree whose folder is gone is skipped, with the path', async () => {
    const repository = TestRepository.create();
    const path = join(scratchFolder(), 'linked');
    for (let number = 0; number < 10; number++) repository.git('branch', `b${number}`);
    repository.git('worktree', 'add', '-q', path, 'b4');
    rmSync(path, { recursive: true });

    const { code, stderr } = await repository.run('delete', 'b*', '-y');
    expect([code, stderr.split(/,|\n/)[0]]).toEqual([
      1,
      `refs-tui: skipped b4: checked out in ${path}`,
    ]);
    expect(repository.branches()).toEqual(['b4', 'main']);
  });

  test('the branches of a stopped rebase --update-refs and of a bisect are blocked', async () => {
    const repository = TestRepository.create();
    repository.branchWithWork('lower');
    repository.branchWithWork('upper', 1, 'lower');
    repository.branchWithWork('hunted', 4);
    repository.commit('Move on');

    const worktreeOn = (branch) => {
      const path = join(scratchFolder(), branch);
      repository.git('worktree', 'add', '-q', path, branch);

      return new TestRepository(path);
    };
    worktreeOn('upper').tryGit(['rebase', '--update-refs', '--exec', 'false', 'main']);
    worktreeOn('hunted').git('bisect', 'start', 'hunted', 'hunted~4');

    const { refs } = (
      await repository.run('delete', 'lower', 'upper', 'hunted', '-n', '--json')
    ).json();
    expect(refs.map(({ group, reason }) => `${group}: ${reason.split(' in ')[0]}`)).toEqual([
      'blocked: being rebased',
      'blocked: being rebased',
      'blocked: being bisected',
    ]);
    expect(await groupsOf(repository, 'rename', 'lower', 'other')).toEqual({ lower: 'blocked' });
  });
});

test('only an alias goes, and undo brings it back as a symbolic ref', async () => {
  const repository = TestRepository.create();
  repository.git('symbolic-ref', 'refs/heads/alias', 'refs/heads/main');

  expect((await repository.run('delete', 'alias', '-y')).code).toBe(0);
  expect(repository.branches()).toEqual(['main']);
  await repository.run('undo', '-y');
  expect(repository.git('symbolic-ref', 'refs/heads/alias')).toBe('refs/heads/main');
});

describe('refusals change nothing', () => {
  test.runIf(hasRefFiles).each(['refs/heads/b.lock', 'packed-refs.lock', 'config.lock'])(
    'a stale %s is named and left alone',
    async (file) => {
      const repository = TestRepository.create();
      for (const name of ['a', 'b']) repository.git('branch', '--track', name, 'main');
      const before = repository.state();
      const lock = join(repository.gitDir, file);
      writeFileSync(lock, '');

      const { code, stderr } = await repository.run('delete', 'a', 'b', '-y');
      expect(code).toBe(1);
      expect(stderr.trimEnd().split('\n')).toEqual([expect.stringContaining(lock)]);
      expect(existsSync(lock)).toBe(true);
      expect(repository.state()).toEqual(before);
      expect((await repository.run('history', '--json')).json()).toEqual([]);
    },
  );

  test('a reference-transaction hook that says no is quoted', async () => {
    const repository = TestRepository.create();
    repository.git('branch', 'a');
    installHook(
      repository,
      'reference-transaction',
      'test "$1" != prepared || { echo "frozen until Monday" >&2; exit 1; }',
    );

    const { code, stderr } = await repository.run('delete', 'a', '-y');
    expect([code, stderr]).toEqual([1, expect.stringContaining('frozen until Monday')]);
    expect(repository.branches()).toEqual(['a', 'main']);
  });

  test.each([
    [['delete', '-y'], 'say what to delete'],
    [['delete', 'a'], 'there is no terminal to ask on; add --yes'],
    [['delete', '--query', 'auth', '-y'], "use the glob '*auth*'"],
    [['delete', '--query', ' ', '-y'], 'selects nothing in particular'],
    [['delete', '--query', 'is:lnded', '-y'], "did you mean 'landed'?"],
    [['delete', '--query', '* !merged:nowhere', '-y'], "unknown revision 'nowhere'"],
    [['delete', 'a', '--forse'], 'did you mean --force?'],
    [['delete', 'a', '--base', 'nowhere', '-y'], "unknown revision 'nowhere'"],
    [['delte', 'a'], "did you mean 'delete'?"],
    [['undo', 'last'], 'is not the id of an operation'],
    [['--backend', 'jgit', 'delete', 'a'], "unknown backend 'jgit'"],
  ])('%j is a usage error', async (words, message) => {
    const repository = TestRepository.create();
    repository.git('branch', 'a');

    const { code, stderr } = await repository.run(...words);
    expect(code).toBe(2);
    expect(stderr.trimEnd().split('\n')).toEqual([expect.stringContaining(message)]);
    expect(repository.branches()).toEqual(['a', 'main']);
  });

  test('on a terminal, only a yes deletes', async () => {
    const repository = TestRepository.create();
    repository.git('branch', 'a');

    expect((await repository.run('delete', 'a', { tty: true, input: '\n' })).code).toBe(1);
    expect(repository.branches()).toEqual(['a', 'main']);
    expect((await repository.run('delete', 'a', { tty: true, input: 'y\n' })).code).toBe(0);
    expect(repository.branches()).toEqual(['main']);
  });
});

test('in a fork, every default branch that can be known is protected', async () => {
  const repository = TestRepository.create({ branch: 'work' });
  for (const name of ['develop', 'stable', 'other']) repository.git('branch', name);
  for (const remote of ['origin', 'upstream']) repository.addRemote(remote);
  repository.git('push', '-q', 'upstream', 'develop');
  repository.git('remote', 'set-head', 'upstream', 'develop');
  repository.git('symbolic-ref', 'refs/remotes/origin/HEAD', 'refs/remotes/origin/stable');

  expect(
    await groupsOf(
      repository,
      'delete',
      'develop',
      'stable',
      'other',
      'refs/remotes/upstream/develop',
    ),
  ).toEqual({
    develop: 'blocked',
    stable: 'blocked',
    other: 'safe',
    'refs/remotes/upstream/develop': 'blocked',
  });
  expect((await repository.run('status', '--json')).json()[0].base).toBe(
    'refs/remotes/upstream/develop',
  );
});

test('a query means local branches, unless it names refs in full', async () => {
  const repository = TestRepository.create();
  repository.git('branch', 'old');
  repository.git('tag', 'old');

  expect(await groupsOf(repository, 'delete', '--query', 'o* age:>90d')).toEqual({ old: 'safe' });
  expect(await groupsOf(repository, 'delete', '--query', 'refs/tags/*')).toEqual({
    'refs/tags/old': 'safe',
  });
  expect(await groupsOf(repository, 'delete', '--query', 'age:<90d')).toEqual({});
});

test('the configured base stays protected while another is chosen', async () => {
  const repository = TestRepository.create();
  for (const name of ['develop', 'topic']) repository.git('branch', name);
  repository.git('config', 'refs-tui.base', 'develop');

  expect(await groupsOf(repository, 'delete', 'develop', '--base', 'topic')).toEqual({
    develop: 'blocked',
  });
});
