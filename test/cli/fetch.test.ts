import { describe, expect, test } from 'vitest';
import { switchTo } from '../../src/apply/switch.ts';
import { groupsOf, hasRefFiles, scratchFolder, TestRepository } from '../support/repository.ts';

/** A server that can be worked in, with these further branches, and a clone of it. */
function cloned({ flags = [], branches = [], branch = 'main' } = {}) {
  const server = TestRepository.create({ branch });
  const clone = new TestRepository(scratchFolder('clone'));
  for (const name of branches) server.git('branch', name);
  server.git('clone', '-q', ...flags, '.', clone.path);

  return { server, clone };
}

/** Gives a branch one more commit without checking it out. */
function advance(repository, branch, message = 'More') {
  const oid = repository.git('commit-tree', '-p', branch, '-m', message, `${branch}^{tree}`);
  repository.git('update-ref', `refs/heads/${branch}`, oid);

  return oid;
}

const addRefspec = (clone, refspec) => clone.git('config', '--add', 'remote.origin.fetch', refspec);

describe('in an ordinary clone', () => {
  test('a fetch asks nothing, a dry run changes nothing, and a prune can be undone', async () => {
    const { server, clone } = cloned({ branches: ['a'] });
    server.git('branch', '-m', 'a', 'a/b');
    const before = clone.state();
    const outcome = {
      refs: [{ ref: 'refs/remotes/origin/a' }],
      updated: [{ ref: 'refs/remotes/origin/a/b', from: null, to: server.id('a/b') }],
    };

    expect((await clone.run('fetch', '-n', '--json')).json()).toMatchObject({
      ...outcome,
      id: null,
    });
    expect(clone.state()).toEqual(before);
    expect((await clone.run('fetch', '--json')).json()).toMatchObject({ ...outcome, id: 1 });
    expect(await clone.run('fetch')).toMatchObject({ code: 0, stdout: 'Fetched origin.\n' });

    clone.git('branch', '-dr', 'origin/a/b');
    await clone.run('undo', '-y');
    expect(clone.state().refs).toEqual(before.refs);
  });

  test('a source of HEAD or a short name is not stale, and nor is an excluded one', async () => {
    const { server, clone } = cloned({ branches: ['wip'] });
    for (const refspec of [
      '+HEAD:refs/remotes/origin/tip',
      'main:remotes/origin/short',
      '^refs/heads/wip',
    ])
      addRefspec(clone, refspec);
    clone.git('fetch', '-q');
    server.git('branch', '-D', 'wip');

    expect((await clone.run('fetch', '--json')).json()).toMatchObject({ refs: [], failures: [] });
  });

  test('one remote that fails does not stop the others, and an unknown one is a mistake', async () => {
    const { clone } = cloned();
    clone.git('remote', 'add', 'broken', `${clone.path}/nowhere`);

    expect(await clone.run('fetch')).toMatchObject({
      code: 1,
      stdout: 'Fetched origin.\n',
      stderr: expect.stringContaining('cannot reach broken'),
    });
    expect((await clone.run('fetch', 'origin')).code).toBe(0);
    expect(await clone.run('fetch', 'orign')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("did you mean 'origin'?"),
    });
  });

  test('with no terminal, the word alone still lists a ref of that name', async () => {
    const { clone } = cloned();
    clone.git('branch', 'fetch');

    expect((await clone.run('fetch')).stdout).toMatch(/^NAME.*\n.*fetch/);
    expect((await clone.run('fetch', '--')).stdout).toBe('Fetched origin.\n');
    expect((await clone.run('fetch', { tty: true })).stdout).toBe('Fetched origin.\n');
  });

  test('no branch moves through an alias among the remote-tracking refs, or in a submodule', async () => {
    const { server, clone } = cloned({ branches: ['topic'] });
    const part = TestRepository.create();
    part.git('branch', 'side');
    clone.git('-c', 'protocol.file.allow=always', 'submodule', '-q', 'add', part.path, 'part');
    const submodule = new TestRepository(`${clone.path}/part`);
    submodule.git('config', 'remote.origin.fetch', '+refs/heads/side:refs/heads/side');
    submodule.git('branch', 'side');
    clone.git('config', 'fetch.recurseSubmodules', 'true');
    clone.git('branch', 'mine');
    clone.git('symbolic-ref', 'refs/remotes/origin/topic', 'refs/heads/mine');
    const tips = [advance(clone, 'mine', 'Mine'), advance(submodule, 'side')];
    advance(server, 'topic');

    await clone.run('fetch', '-y', { env: { GIT_ALLOW_PROTOCOL: 'file' } });
    expect([clone.id('mine'), submodule.id('side')]).toEqual(tips);
  });

  test.skipIf(!hasRefFiles)('a folder that the disk has respelled is not pruned', async () => {
    const { clone } = cloned({ branches: ['fix/b'] });
    clone.git('update-ref', 'refs/remotes/origin/Fix/b', 'HEAD');
    clone.git('config', 'core.ignoreCase', 'true');

    expect(await groupsOf(clone, 'fetch')).toEqual({});
  });
});

describe('a renamed default branch', () => {
  test('is followed, with undo, and one rename then brings the local branch along', async () => {
    const { server, clone } = cloned({ branch: 'master' });
    server.git('branch', '-m', 'master', 'main');
    const head = () => clone.git('symbolic-ref', 'refs/remotes/origin/HEAD');

    expect((await clone.run('fetch')).stderr).toContain(
      'refs-tui rename master main --unprotect master',
    );
    expect(head()).toBe('refs/remotes/origin/main');
    await clone.run('rename', 'master', 'main', '--unprotect', 'master', '-y');
    expect(clone.git('rev-parse', '--abbrev-ref', '@{upstream}')).toBe('origin/main');

    for (const _ of ['rename', 'fetch']) expect((await clone.run('undo', '-y')).code).toBe(0);
    expect(head()).toBe('refs/remotes/origin/master');
    expect(clone.git('rev-parse', '--abbrev-ref', '@{upstream}')).toBe('origin/master');
  });

  test('is only pointed out while the old one exists, and recorded where none was', async () => {
    const { server, clone } = cloned();
    server.git('switch', '-q', '-c', 'next');

    expect((await clone.run('fetch')).stderr).toContain('git remote set-head origin --auto');
    clone.git('remote', 'set-head', 'origin', '-d');
    await clone.run('fetch');
    expect(clone.git('symbolic-ref', 'refs/remotes/origin/HEAD')).toBe('refs/remotes/origin/next');
  });

  test('prunes nothing in a single-branch clone, and the cure is named', async () => {
    const { server, clone } = cloned({ branch: 'master', flags: ['--single-branch'] });
    server.git('branch', '-m', 'master', 'main');

    expect((await clone.run('fetch')).stderr).toContain('git remote set-branches origin main');
    expect(clone.refs()).toContain('refs/remotes/origin/master');
  });
});

describe('outside refs/remotes/', () => {
  test("a mirror's moves and prunes are planned, journalled and undone", async () => {
    const branches = ['behind', 'diverged', 'dropped', 'in-use'];
    const { server, clone } = cloned({ flags: ['--mirror'], branches });
    clone.git('worktree', 'add', '-q', scratchFolder(), 'in-use');
    clone.git('update-ref', 'refs/archive/old', 'main');
    clone.git('branch', 'unpushed');
    for (const name of ['diverged', 'unpushed']) advance(clone, name, `Mine on ${name}`);
    for (const name of ['behind', 'diverged', 'in-use']) advance(server, name, name);
    server.git('branch', '-m', 'dropped', 'dropped/again');
    const before = clone.state();

    expect(await groupsOf(clone, 'fetch')).toEqual({
      behind: 'safe',
      diverged: 'at-risk',
      dropped: 'safe',
      'dropped/again': 'safe',
      'in-use': 'blocked',
      unpushed: 'at-risk',
    });
    expect((await clone.run('fetch')).code).toBe(2);
    expect(clone.state()).toEqual(before);

    expect((await clone.run('fetch', '-y', '-f')).code).toBe(1);
    expect(clone.branches()).toEqual(server.branches());
    expect(clone.id('diverged')).toBe(server.id('diverged'));

    clone.prune();
    expect((await clone.run('undo', '-y', '-f')).code).toBe(0);
    expect(clone.state().refs).toEqual(before.refs);
  });

  test('new branches and their tags arrive unasked, and an unforced refspec only fast-forwards', async () => {
    const { server, clone } = cloned({ flags: ['--bare'], branches: ['topic'] });
    addRefspec(clone, 'refs/heads/*:refs/heads/*');
    const mine = advance(clone, 'topic', 'Mine');
    server.git('tag', 'v1', advance(server, 'topic'));
    server.git('branch', 'fresh');

    expect((await clone.run('fetch', '-y')).code).toBe(1);
    expect(clone.refs()).toEqual(server.refs());
    expect(clone.id('topic')).toBe(mine);
  });

  test('tags and notes that exist only here are at risk', async () => {
    const { server, clone } = cloned();
    addRefspec(clone, '+refs/notes/*:refs/notes/*');
    for (const key of ['fetch.prune', 'fetch.pruneTags']) clone.git('config', key, 'true');
    clone.git('tag', '-am', 'Not pushed yet', 'v2');
    clone.git('notes', 'add', '-m', 'Mine');
    server.git('notes', 'add', '-m', 'Theirs');
    const before = clone.state();

    expect((await clone.run('fetch', '-y', '--json')).json().refs).toMatchObject([
      { ref: 'refs/tags/v2', group: 'at-risk', status: 'skipped' },
      { ref: 'refs/notes/commits', group: 'at-risk', status: 'skipped' },
    ]);
    expect(clone.state()).toEqual(before);
  });
});

describe('set-ups that trip other clients', () => {
  test('a bare clone with no refspec is told how to get branches', async () => {
    const { clone } = cloned({ flags: ['--bare'] });

    expect((await clone.run('fetch')).stderr).toContain(
      "git config remote.origin.fetch '+refs/heads/*:refs/remotes/origin/*'",
    );
  });

  test('a tag that moves each night waits for --force, and does not fail the rest', async () => {
    const { server, clone } = cloned({ branches: ['topic'] });
    for (const repository of [server, clone]) repository.git('tag', 'nightly');
    clone.git('tag', 'mine');
    clone.git('config', 'remote.origin.tagOpt', '--tags');
    const tip = advance(server, 'topic');
    server.git('tag', '-f', 'nightly', tip);

    expect((await clone.run('fetch', '-y', '--json')).json()).toMatchObject({
      refs: [{ ref: 'refs/tags/nightly', group: 'at-risk' }],
      updated: [{ ref: 'refs/remotes/origin/topic' }],
      failures: [],
    });
    await clone.run('fetch', '-y', '-f');
    expect(clone.id('nightly')).toBe(tip);
  });

  test("pruneTags keeps a tag that only one of two remotes has, and pull requests' refs stay", async () => {
    const { server, clone } = cloned();
    clone.git('remote', 'add', 'fork', server.copy().path);
    server.git('tag', 'v1');
    server.git('update-ref', 'refs/pull/1/head', 'HEAD');
    addRefspec(clone, '+refs/pull/*/head:refs/remotes/origin/pr/*');
    for (const key of ['fetch.prune', 'fetch.pruneTags']) clone.git('config', key, 'true');
    await clone.run('fetch');

    expect(clone.refs()).toEqual(
      expect.arrayContaining(['refs/tags/v1', 'refs/remotes/origin/pr/1']),
    );
    expect(await groupsOf(clone, 'fetch')).toEqual({});
    expect(await groupsOf(clone, 'fetch', 'fork')).toEqual({});
  });

  test.skipIf(!hasRefFiles)(
    'of two branches that differ only in case, one is fetched and one named',
    async () => {
      const { server, clone } = cloned({ branches: ['packing'] });
      clone.git('config', 'core.ignoreCase', 'true');
      server.git('branch', 'Packing');
      const tip = advance(server, 'packing');

      expect(await clone.run('fetch')).toMatchObject({
        code: 0,
        stderr: expect.stringContaining('Packing is not fetched'),
      });
      expect(clone.id('origin/packing')).toBe(tip);
      expect(clone.refs()).not.toContain('refs/remotes/origin/Packing');
    },
  );

  test("a server's choice of name stays one word in a suggested command", async () => {
    const { server, clone } = cloned({ branch: 'master' });
    server.git('branch', '-m', 'master', 'a;b');

    expect((await clone.run('fetch')).stderr).toContain("rename master 'a;b' --unprotect");
  });
});

test('a failed switch says whether it left files behind', async () => {
  const repository = TestRepository.create();
  repository.git('switch', '-q', '-c', 'topic');
  repository.commit('Two files', { 'a.txt': 'a\n', 'z.bin': 'z\n' });
  repository.git('switch', '-q', 'main');
  repository.write('a.txt', 'In the way\n');
  const attempt = async () => switchTo(await repository.open(), 'refs/heads/topic');

  await expect(attempt()).rejects.toThrow('git will not switch');

  repository.git('clean', '-fq');
  repository.write('.git/info/attributes', '*.bin filter=large\n');
  repository.git('config', 'filter.large.smudge', 'false');
  repository.git('config', 'filter.large.required', 'true');
  await expect(attempt()).rejects.toThrow('HEAD has not moved, but 1 file changed (a.txt)');
});
