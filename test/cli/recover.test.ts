import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BACKENDS, scratchFolder, TestRepository } from '../support/repository.ts';

const DAY = 86_400;

async function lost(repository, ...words) {
  const { stderr, json } = await repository.run('recover', '--json', ...words);
  expect(stderr).toBe('');

  return json();
}

async function summary(repository, ...words) {
  return (await lost(repository, ...words)).map(
    ({ name, source, verdict }) => `${name} ${source} ${verdict}`,
  );
}

function deleted(repository, name, commits = 1, from) {
  const oid = repository.branchWithWork(name, commits, from);
  repository.git('branch', '-D', name);

  return oid;
}

function stampsIn(folder) {
  return readdirSync(folder, { recursive: true }).map(
    (file) => `${file} ${statSync(join(folder, file)).mtimeMs}`,
  );
}

test('a branch that git deleted is listed by name, and comes back through a plan with undo', async () => {
  const repository = TestRepository.create();
  const oid = deleted(repository, 'topic', 2);
  const before = stampsIn(repository.gitDir);

  expect(await lost(repository)).toMatchObject([
    { name: 'topic', oid, verdict: 'unmerged', source: 'reflog' },
  ]);
  expect((await repository.run('recover')).stdout).toMatch(/topic +2 unique .*Work 2 on topic/);
  expect(stampsIn(repository.gitDir)).toEqual(before);

  expect((await repository.run('recover', 'topic', '--yes')).stdout).toContain('Recovered topic.');
  expect([repository.id('topic'), await lost(repository)]).toEqual([oid, []]);

  expect((await repository.run('undo', '--yes')).stderr).toContain('2 commits exist nowhere else');
  await repository.run('undo', '--yes', '--force');
  expect(repository.branches()).toEqual(['main']);
});

test('a name that is taken is never overwritten, and --as gives another', async () => {
  const repository = TestRepository.create();
  const oid = deleted(repository, 'topic');
  repository.git('branch', 'topic');
  const recover = (...words) => repository.run('recover', ...words, '--yes');

  expect((await recover('topic', '--as', 'main')).stderr).toContain('main already exists');
  expect((await recover('topic', '--as', 'a..b')).stderr).toContain("cannot contain '..'");
  expect((await recover('topik')).stderr).toContain("did you mean 'topic'?");
  expect((await recover(oid.slice(0, 6))).stdout).toContain('its old name, topic, is not free');
  expect(repository.id(`topic-${oid.slice(0, 7)}`)).toBe(oid);
});

test("it finds a reset, another worktree's work, a stack, and a commit that no reflog names", async () => {
  const repository = TestRepository.create();
  repository.git(
    'commit-tree',
    '-p',
    'HEAD',
    '-m',
    'Stray',
    `${deleted(repository, 'lower')}^{tree}`,
  );
  deleted(repository, 'upper', 1, 'HEAD@{1}');
  repository.commit('Reset away');
  repository.git('reset', '-q', '--hard', 'HEAD~');

  const linked = new TestRepository(join(scratchFolder('linked'), 'tree'));
  repository.git('worktree', 'add', '-q', '--detach', linked.path);
  linked.time = repository.time;
  deleted(linked, 'elsewhere');
  linked.commit('Held by its HEAD');

  expect(await summary(repository)).toEqual([
    'elsewhere reflog unmerged',
    'main reflog unmerged',
    'upper reflog unmerged',
    'lower reflog unmerged',
    'null unreachable unmerged',
  ]);
});

test('a dropped stash is listed once, and one that is only buried is not', async () => {
  const repository = TestRepository.create();
  for (const text of ['buried', 'dropped', 'top']) {
    repository.write('Start.txt', text);
    repository.write('untracked', text);
    repository.git('stash', 'push', '-u', '-m', text);
  }
  const oid = repository.id('stash@{1}');
  repository.git('stash', 'drop', 'stash@{1}');

  expect(await lost(repository)).toMatchObject([{ name: null, oid, source: 'stash' }]);
  await repository.run('recover', oid, '--yes');
  repository.git('stash', 'apply', `stash-${oid.slice(0, 7)}`);
  expect(repository.read('untracked')).toBe('dropped');
});

test('a deleted annotated tag comes back as a tag, and one that was renamed is hidden', async () => {
  const repository = TestRepository.create();
  for (const name of ['v1', 'v2']) repository.git('tag', '-m', `Notes of ${name}`, name);
  const oid = repository.id('v1');
  repository.git('tag', '-d', 'v1');
  await repository.run('rename', '--tags', 'v2', 'v3', '--yes');

  expect(await summary(repository)).toEqual(['v1 tag merged']);
  await repository.run('recover', 'v1', '--yes');
  expect(repository.id('refs/tags/v1')).toBe(oid);
});

test('what only the journal still has gets its verdict with no write, and comes back whole', async () => {
  const repository = TestRepository.create();
  const oid = repository.branchWithWork('topic', 2);
  repository.branchWithWork('squashed');
  repository.git('merge', '-q', '--squash', 'squashed');
  repository.commit('Land it');
  await repository.run('delete', 'topic', 'squashed', '--force', '--yes');
  repository.prune();
  const before = stampsIn(repository.gitDir);

  expect(await summary(repository)).toEqual(['topic journal unmerged']);
  expect(await summary(repository, '--all')).toHaveLength(2);
  expect(stampsIn(repository.gitDir)).toEqual(before);

  await repository.run('recover', 'topic', '--as', 'again', '--yes');
  expect(repository.id('again')).toBe(oid);
  repository.git('fsck', '--no-dangling');
});

test('so does the commit of a detached worktree that refs-tui removed', async () => {
  const repository = TestRepository.create();
  const linked = new TestRepository(join(scratchFolder('linked'), 'tree'));
  repository.git('worktree', 'add', '-q', '--detach', linked.path);
  const oid = linked.commit('Detached');
  await repository.run('worktrees', '--remove', linked.path, '--force', '--yes');
  repository.prune();

  expect(await lost(repository)).toMatchObject([{ name: null, oid, source: 'journal' }]);
});

describe('what is hidden until asked for', () => {
  function onTopic() {
    const repository = TestRepository.create();
    repository.branchWithWork('topic', 3);
    repository.commit('Later');
    repository.git('switch', '-q', 'topic');

    return repository;
  }

  const rebase = (repository, edit) =>
    repository.git('rebase', '-qi', 'main', {
      env: { GIT_SEQUENCE_EDITOR: `sed -i '${edit}'`, GIT_EDITOR: "sed -i '1s/$/ again/'" },
    });

  test.each([
    ['amended', (here) => here.git('commit', '--amend', '--reset-author', '-m', 'Other words')],
    ['rebased', (here) => here.git('rebase', 'main')],
    ['reworded', (here) => rebase(here, '2s/pick/reword/')],
    ['melted', (here) => rebase(here, '2s/pick/squash/;3s/pick/fixup/')],
    [
      'rebased in vain',
      (here) => {
        here.tryGit(['rebase', 'main', '--exec', 'false']);
        here.git('rebase', '--abort');
      },
    ],
    [
      'squashed into the base',
      (here) => {
        here.git('switch', '-q', 'main');
        here.git('merge', '--squash', 'topic');
        here.commit('Land it');
        here.git('branch', '-D', 'topic');
      },
    ],
  ])('work that was %s', async (_, rewrite) => {
    const repository = onTopic();
    rewrite(repository);

    expect(await lost(repository)).toEqual([]);
    expect(await lost(repository, '--all')).not.toEqual([]);
  });

  test('but not a commit that a rebase dropped, nor an amendment that was reset away', async () => {
    const repository = onTopic();
    const whole = repository.id('topic');
    rebase(repository, '2d');
    repository.write('more', 'work');
    repository.git('add', 'more');
    repository.git('commit', '--amend', '--no-edit');
    const amended = repository.id('topic');
    repository.git('reset', '-q', '--hard', 'HEAD@{1}');

    expect((await lost(repository)).map(({ oid }) => oid)).toEqual([amended, whole]);
  });

  test('and of a branch that was rebased and then deleted, only the last version shows', async () => {
    const repository = onTopic();
    repository.git('rebase', 'main');
    const oid = repository.id('topic');
    repository.git('switch', '-q', 'main');
    repository.git('branch', '-D', 'topic');

    expect(await lost(repository)).toMatchObject([{ name: 'topic', oid }]);
  });
});

test("it says when git may prune, by the repository's settings", async () => {
  const repository = TestRepository.create();
  deleted(repository, 'topic');
  const [{ time, pruning }] = await lost(repository);
  const soon = async () => (await lost(repository, { now: time + DAY }))[0].pruning;

  expect(pruning).toBe('Git may prune it at its next gc.');
  expect(await soon()).toContain('in about 29 days');
  repository.git('config', 'gc.reflogExpireUnreachable', '3.weeks.ago');
  expect(await soon()).toContain('in about 20 days');
  repository.git('config', 'gc.pruneExpire', 'never');
  expect(await soon()).toContain('keep git from pruning it');
});

test('a commit whose parent was pruned hides nothing else', async () => {
  const repository = TestRepository.create();
  const oid = deleted(repository, 'topic');
  const body = repository
    .git('cat-file', 'commit', oid)
    .replace(/(?<=parent )\w+/, '1'.repeat(oid.length));
  repository.git('hash-object', '-w', '-t', 'commit', '--stdin', { input: `${body}\n` });

  expect(await summary(repository)).toEqual(['topic reflog unmerged']);
});

test.runIf(BACKENDS.length > 1)('the embedded backend refuses by name', async () => {
  const { stderr } = await TestRepository.create().run('--backend', 'isomorphic-git', 'recover');

  expect(stderr).toContain('finding lost work needs git');
});

test('a dropped stash of untracked files is listed, though its branch has landed', async () => {
  const repository = TestRepository.create();
  repository.branchWithWork('topic', 2);
  repository.git('switch', '-q', 'topic');
  repository.write('notes.txt', 'Nowhere else');
  repository.git('stash', '--include-untracked');
  repository.git('stash', 'drop');
  repository.git('switch', '-q', 'main');
  repository.git('merge', '--squash', 'topic');
  repository.commit('Squash', {});

  expect(await summary(repository)).toEqual(['null stash unmerged']);
});
