import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { TestRepository } from '../../support/repository.ts';
import { addWorktree, cloneOf, createRefs, HAS_REF_FILES } from '../support.ts';

export function describeWorktrees(open) {
  async function worktreesOf(place) {
    const repository = await open(place);

    return repository.readWorktrees(await repository.readConfig());
  }

  test('lists the main one first, a detached one, and one whose folder is gone', async () => {
    const repo = TestRepository.create();
    const detached = addWorktree(repo, 'detached');
    const gone = addWorktree(repo, 'gone');
    detached.git('switch', '-q', '--detach');
    repo.git('worktree', 'lock', gone.path);
    rmSync(gone.path, { recursive: true });
    const plain = { isCurrent: false, isBare: false, isMissing: false, isLocked: false, busy: [] };

    expect(await worktreesOf(detached)).toEqual([
      { ...plain, id: null, path: repo.path, head: { target: 'refs/heads/main' } },
      {
        ...plain,
        id: 'detached',
        path: detached.path,
        head: { oid: repo.id('HEAD') },
        isCurrent: true,
      },
      {
        ...plain,
        id: 'gone',
        path: gone.path,
        head: { target: 'refs/heads/gone' },
        isMissing: true,
        isLocked: true,
      },
    ]);
  });

  test('knows a bare repository from its linked worktree', async () => {
    const linked = addWorktree(cloneOf(TestRepository.create(), '--bare'), 'side');

    expect((await open(linked)).location.workTree).toBe(linked.path);
    expect(await worktreesOf(linked)).toMatchObject([{ isBare: true }, { isBare: false }]);
  });

  test('knows a bare repository whose core.bare has moved to config.worktree', async () => {
    const bare = cloneOf(TestRepository.create(), '--bare');
    const linked = addWorktree(bare, 'side');
    linked.git('sparse-checkout', 'set', 'docs');

    expect(bare.read('config.worktree')).toContain('bare = true');
    expect(await worktreesOf(linked)).toMatchObject([{ isBare: true }, { isBare: false }]);
  });

  test('lists one that is half made', async () => {
    const repo = TestRepository.create();
    addWorktree(repo, 'side');
    rmSync(`${repo.gitDir}/worktrees/side/${HAS_REF_FILES ? 'HEAD' : 'reftable'}`, {
      recursive: true,
    });

    expect((await worktreesOf(repo))[1]).toMatchObject({ id: 'side', head: null });
  });

  test.each(['theme', 'caf\xe9'])('logs a HEAD that follows its branch to %s', async (name) => {
    const repo = TestRepository.create();
    const linked = addWorktree(repo, 'side');
    const value = { oid: linked.commit('Work') };
    const repository = await open(linked);
    const updates = [
      { name: `refs/heads/${name}`, expected: null, next: value },
      { name: 'refs/heads/side', expected: value, next: null },
    ];

    await repository.updateRefs(updates, 'test');
    await repository.pointHead('side', `refs/heads/${name}`, 'Branch: renamed');

    expect(linked.id('HEAD@{0}')).toBe(value.oid);
    expect(linked.git('reflog', '-1', '--format=%gn %gs')).toBe('Test Committer Branch: renamed');
  });

  test('names the branches of a stopped rebase with --update-refs', async () => {
    const repo = TestRepository.create();
    const linked = addWorktree(repo, 'top');
    linked.commit('Lower');
    linked.git('branch', 'lower');
    linked.commit('Upper');
    repo.commit('Ahead');
    linked.tryGit(['rebase', '--update-refs', '--exec', 'false', 'main']);

    expect((await worktreesOf(repo))[1].busy).toEqual([
      { name: 'refs/heads/top', activity: 'rebased' },
      { name: 'refs/heads/lower', activity: 'rebased' },
    ]);
  });

  test('names the branch that a bisect will return to', async () => {
    const repo = TestRepository.create();
    for (const message of ['Two', 'Three']) repo.commit(message);
    repo.git('bisect', 'start', 'HEAD', 'HEAD~2');

    expect(await worktreesOf(repo)).toMatchObject([
      {
        head: { oid: repo.id('main~') },
        busy: [{ name: 'refs/heads/main', activity: 'bisected' }],
      },
    ]);
  });

  test('points the HEAD of any worktree, from any other', async () => {
    const repo = TestRepository.create();
    const linked = addWorktree(repo, 'side');
    const headOf = (place) => place.git('symbolic-ref', 'HEAD', { encoding: 'latin1' });
    createRefs(repo, ['refs/heads/caf\xe9']);

    await (await open(repo)).pointHead('side', 'refs/heads/caf\xe9');
    await (await open(linked)).pointHead(null, 'refs/heads/unborn');

    expect([headOf(repo), headOf(linked)]).toEqual(['refs/heads/unborn', 'refs/heads/caf\xe9']);
    expect(repo.branches()).toContain('main');
  });
}
