import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  groupsOf,
  hasRefFiles,
  scratchFolder,
  TestRepository,
  withOrigin,
} from '../support/repository.ts';

function addRefs(repository, names, revision = 'HEAD') {
  const input = names.map((name) => `create ${name} ${revision}\n`).join('');
  repository.git('update-ref', '--stdin', { input });
}

function addBranches(repository, ...names) {
  addRefs(
    repository,
    names.map((name) => `refs/heads/${name}`),
  );
}

const baseOf = async (repository) => (await repository.run('status', '--json')).json()[0].base;
const planOf = async (repository, ...words) =>
  (await repository.run(...words, '-n', '--json')).json();

describe('the base', () => {
  test("is any remote's default branch before it is HEAD", async () => {
    const repository = TestRepository.create({ branch: 'next' });
    repository.addRemote('forge');
    repository.git('push', '-q', '-u', 'forge', 'next');
    repository.git('remote', 'set-head', 'forge', 'next');
    repository.git('switch', '-q', '-c', 'topic');
    addBranches(repository, 'master');
    expect(await baseOf(repository)).toBe('refs/heads/next');

    // Among several remotes, it may be anybody's.
    repository.addRemote('colleague');
    expect(await baseOf(repository)).toBe('refs/heads/master');
    repository.git('branch', '-D', 'master');
    expect(await baseOf(repository)).toBe('refs/heads/next');
  });

  test("is a bare clone's own HEAD in its worktrees, or what git-town calls main", async () => {
    const source = TestRepository.create({ branch: 'next' });
    const [bare, linked] = [scratchFolder(), scratchFolder()];
    source.git('clone', '-q', '--bare', '.', bare);
    new TestRepository(bare).git('worktree', 'add', '-q', '-b', 'topic', linked);
    expect(await baseOf(new TestRepository(linked))).toBe('refs/heads/next');

    source.git('switch', '-q', '-c', 'topic');
    source.git('config', 'git-town.main-branch', 'next');
    expect(await baseOf(source)).toBe('refs/heads/next');
  });

  test("of a fork is upstream's default branch, and clean spares the fork's own", async () => {
    const repository = TestRepository.create({ branch: 'next' });
    for (const remote of ['origin', 'upstream']) {
      repository.addRemote(remote);
      addRefs(repository, [`refs/remotes/${remote}/next`]);
      repository.git('remote', 'set-head', remote, 'next');
    }
    repository.git('branch', '-u', 'origin/next');
    repository.git('switch', '-q', '--detach');

    expect(await baseOf(repository)).toBe('refs/remotes/upstream/next');
    expect(await planOf(repository, 'clean')).toMatchObject({ refs: [], leftAlone: [] });
  });

  test('that is only a fallback makes clean refuse, and say how to set one', async () => {
    const repository = TestRepository.create({ branch: 'upper' });
    addBranches(repository, 'lower');
    repository.commit('More');

    expect(await repository.run('clean', '-y')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('git config refs-tui.base'),
    });
    expect(repository.branches()).toEqual(['lower', 'upper']);
    expect(await groupsOf(repository, 'clean', '--base', 'upper')).toEqual({ lower: 'safe' });
  });
});

describe('long-lived branches', () => {
  const listed = async (repository) => {
    const { stdout } = await repository.run(
      '--query',
      'is:long-lived sort:name',
      '--format=%(refname:short)',
    );

    return stdout.trim().split('\n');
  };

  test('are known by name, from git-flow and git-town, and from the setting', async () => {
    const repository = TestRepository.create();
    const lasting = [
      '2-stable',
      '2020.1',
      'develop',
      'integration',
      'lts/1',
      'qa',
      'release/1',
      'uat',
      'v4-rev',
    ];
    const settings = {
      'gitflow.branch.develop': 'integration',
      'gitflow.prefix.support': 'lts/',
      'git-town.perennial-branches': 'qa other',
      'git-town.perennial-regex': '^v\\d+-rev',
      'git-town-branch.uat.branchtype': 'perennial',
      'refs-tui.longLived': '20*.*',
    };
    addBranches(repository, 'topic', ...lasting);
    repository.commit('More');
    for (const entry of Object.entries(settings)) repository.git('config', ...entry);

    expect(await listed(repository)).toEqual(lasting);
    expect(await groupsOf(repository, 'clean')).toEqual({ topic: 'safe' });

    for (const value of ['', 'top*'])
      repository.git('config', '--add', 'refs-tui.longLived', value);
    expect(await listed(repository)).toEqual(['topic']);
  });

  test('are at risk when chosen only by state, and go with a note when named', async () => {
    const { repository } = withOrigin();
    addRefs(repository, [
      'refs/heads/develop',
      'refs/remotes/origin/develop',
      'refs/remotes/release/x',
    ]);
    const groupOf = async (...words) => (await groupsOf(repository, 'delete', ...words)).develop;

    expect(await groupOf('--query', 'is:landed')).toBe('at-risk');
    expect(await groupOf('*', '--query', 'is:landed')).toBe('at-risk');
    expect(await groupOf('--query', 'is:landed dev*')).toBe('safe');
    expect(await groupOf('*')).toBe('safe');
    expect((await planOf(repository, 'delete', 'develop')).refs).toMatchObject([
      { group: 'safe', notes: ['it is long-lived, by its name'] },
    ]);
    expect(await groupsOf(repository, 'delete', '-r', '--query', 'is:landed')).toMatchObject({
      'refs/remotes/origin/develop': 'at-risk',
      'refs/remotes/release/x': 'safe',
    });
  });
});

test("only its exact name selects a remote's HEAD", async () => {
  const { repository } = withOrigin();
  repository.git('remote', 'set-head', 'origin', 'main');
  const selected = async (...words) =>
    Object.keys(await groupsOf(repository, 'delete', '-r', ...words));

  for (const words of [['*'], ['refs/remotes/*/*'], ['--query', 'is:landed']])
    expect(await selected(...words)).toEqual(['refs/remotes/origin/main']);
  expect(await selected('origin/HEAD')).toEqual(['refs/remotes/origin/HEAD']);
});

test("a tool's refs keep nothing safe, and those that people keep do", async () => {
  const repository = TestRepository.create();
  repository.branchWithWork('topic');
  const ofTools = [
    'jj/keep/1',
    'branchless/1',
    'original/refs/heads/topic',
    'agent/checkpoint',
    'pull/1/head',
  ];
  addRefs(
    repository,
    ofTools.map((name) => `refs/${name}`),
    'topic',
  );

  expect(await groupsOf(repository, 'delete', 'topic')).toEqual({ topic: 'at-risk' });
  expect((await repository.run('status', '--json')).json()[1].uniqueCommits).toBe(1);

  addRefs(repository, ['refs/archive/topic'], 'topic');
  expect(await groupsOf(repository, 'delete', 'topic')).toEqual({ topic: 'safe' });
});

describe('--unprotect', () => {
  test('is named by the refusal, and lets the base be renamed, undone and redone', async () => {
    const repository = TestRepository.create({ branch: 'master' });
    const before = repository.state();

    expect((await repository.run('rename', 'master', 'main', '-y')).stderr).toContain(
      '--unprotect master',
    );
    expect(
      (await repository.run('rename', 'master', 'main', '--unprotect', 'master', '-y')).code,
    ).toBe(0);
    expect(repository.state().head).toBe('refs/heads/main\n');
    await repository.run('undo', '-y');
    expect(repository.state()).toEqual(before);
    await repository.run('undo', '2', '-y');
    expect(repository.branches()).toEqual(['main']);
  });

  test('deletes the base, whose commits undo keeps through a prune, and redo takes again', async () => {
    const repository = TestRepository.create({ branch: 'next' });
    const tip = repository.branchWithWork('master');
    const words = ['delete', 'master', '--unprotect', 'master'];

    expect(await groupsOf(repository, ...words)).toEqual({ master: 'at-risk' });
    await repository.run(...words, '-f', '-y');
    repository.prune();
    await repository.run('undo', '-y');
    expect(repository.id('master^{commit}')).toBe(tip);

    expect((await repository.run('undo', '2', '-f', '-y')).code).toBe(0);
    expect(repository.branches()).toEqual(['next']);
  });

  test('does not strand an earlier undo that counted on the protected ref', async () => {
    const repository = TestRepository.create({ branch: 'next' });
    const tip = repository.branchWithWork('master');
    repository.git('branch', 'topic', 'master');

    await repository.run('delete', 'topic', '-y');
    await repository.run('delete', 'master', '--unprotect', 'master', '-fy');
    repository.prune();
    await repository.run('undo', '1', '-y');
    expect(repository.id('topic^{commit}')).toBe(tip);
  });

  test("lifts one ref only, and never reaches a server's default branch", async () => {
    const { repository, server } = withOrigin();
    repository.git('remote', 'set-head', 'origin', 'main');
    repository.git('switch', '-q', '-c', 'topic');
    addBranches(repository, 'master', 'trunk');

    expect(
      await groupsOf(repository, 'archive', 'master', 'trunk', '--unprotect', 'trunk'),
    ).toEqual({
      master: 'blocked',
      trunk: 'safe',
    });
    for (const flags of [
      ['--unprotect', 'mas*'],
      ['--unprotect', 'master', '--unprotect', 'trunk'],
    ])
      expect((await repository.run('delete', 'master', 'trunk', ...flags, '-y')).code).toBe(2);

    await repository.run(
      'delete',
      '-r',
      'origin/main',
      '--unprotect',
      'origin/main',
      '--push',
      '-fy',
    );
    await repository.run('delete', 'main', '--unprotect', 'main', '--push', '-fy');
    expect(server.branches()).toEqual(['main']);
  });
});

describe.skipIf(!hasRefFiles)('where the disk takes several spellings for one', () => {
  function foldingRepository(...branches) {
    const repository = TestRepository.create();
    addBranches(repository, ...branches);
    repository.git('config', 'core.ignoreCase', 'true');
    repository.git('config', 'core.precomposeUnicode', 'true');

    return repository;
  }

  test('a branch is checked out, rebased, protected or the base under any of them', async () => {
    const names = ['Fix/head', 'Fix/rebased', 'Keep/a', 'Main', 'Next', 'e\u0301te\u0301'];
    const repository = foldingRepository('free', ...names);
    repository.git('symbolic-ref', 'HEAD', 'refs/heads/fix/head');
    repository.write('.git/rebase-merge/head-name', 'refs/heads/fix/rebased\n');
    repository.git('config', 'refs-tui.base', 'next');
    for (const glob of ['keep/*', 'refs/heads/Été'])
      repository.git('config', '--add', 'refs-tui.protect', glob);

    expect(await groupsOf(repository, 'delete', '*')).toEqual({
      ...Object.fromEntries([...names, 'main'].map((name) => [name, 'blocked'])),
      free: 'safe',
    });
  });

  test('a new name must not be another spelling of a ref, a folder or another new name', async () => {
    const repository = foldingRepository('x', 'été', 'Team/a', 'solo', 'a-1', 'A-2', 'b-q', 'c-Q');
    const groups = async (from, to) =>
      Object.values(await groupsOf(repository, 'rename', from, to));

    for (const name of ['Été', 'e\u0301te\u0301', 'team', 'team/b', 'SOLO/b'])
      expect(await groups('x', name), name).toEqual(['blocked']);
    expect(await groups('*-*', '*/*')).toEqual(['safe', 'blocked', 'safe', 'safe']);
    expect(await groups('?-*', 'new-*')).toEqual(['safe', 'safe', 'blocked', 'blocked']);
    expect(await groups('x', 'Team/b')).toEqual(['safe']);
    expect(await groups('Team/a', 'team/a')).toEqual(['safe']);
  });
});

test('a worktree whose folder is gone blocks its branch, and the cure is named', async () => {
  const repository = TestRepository.create();
  const folder = scratchFolder();
  repository.git('worktree', 'add', '-q', '-b', 'topic', folder);
  rmSync(folder, { recursive: true });

  expect((await planOf(repository, 'delete', 'topic')).refs).toMatchObject([
    { group: 'blocked', reason: expect.stringContaining("'git worktree prune'") },
  ]);
});

test('clean does not say that nothing landed when it only cannot take what did', async () => {
  const { repository } = withOrigin();
  repository.git('switch', '-q', '-c', 'topic');
  repository.commit('Work');
  repository.git('branch', '-f', 'main');

  expect((await repository.run('clean', '-n')).stdout).toContain('1 branch landed');
  for (const query of ['is:remote', 'origin/*', 'refs/remotes/**'])
    expect((await repository.run('clean', '-n', '--query', query)).stderr).toContain(
      'add --remotes',
    );
});
