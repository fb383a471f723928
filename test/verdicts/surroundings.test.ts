import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { OBJECT_FORMAT, REF_FORMAT, scratchFolder, TestRepository } from '../support/repository.ts';
import { bareClone, finderFor, Project, verdictOf } from './support.ts';

afterEach(() => vi.unstubAllEnvs());

/** Only a merge proves `topic`; equal files prove `exact`; `open` has not landed. */
function withBranches() {
  const project = Project.start({ 'folder/file': 'text\n' });
  project.on('topic', () => project.edit('a', { 10: 'topic' }));
  project.on('exact', () => project.edit('b', { 10: 'exact' }));
  project.on('open', () => project.commit('Open'));
  project.edit('a', { 20: 'base' });
  project.squash('topic');
  project.squash('exact');
  project.edit('a', { 30: 'later' });

  return project;
}

async function kindsIn(repository) {
  const { finder, tips } = await finderFor(repository, ['topic', 'exact', 'open']);
  await finder.find(tips);

  return tips.map((tip) => finder.get(tip).kind);
}

function pathsIn(folder) {
  return readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
}

function stampsIn(folder) {
  return pathsIn(folder).map((path) => [path, statSync(path).mtimeMs]);
}

const WHOLE = ['squashed', 'squashed', 'unmerged'];

test('nothing is written or touched, and no temporary folder is left', async () => {
  const project = withBranches();
  const temporary = scratchFolder();
  for (const path of pathsIn(project.gitDir)) utimesSync(path, 1, 1);
  const before = stampsIn(project.gitDir);
  vi.stubEnv('TMPDIR', temporary);

  expect(await kindsIn(project)).toEqual(WHOLE);
  expect(stampsIn(project.gitDir)).toEqual(before);
  expect(readdirSync(temporary)).toEqual([]);
});

test.each([
  ['exits', 'process.exit(3)', { status: 3 }],
  ['is terminated', "process.kill(process.pid, 'SIGTERM')", { signal: 'SIGTERM' }],
])('the temporary folder goes when the process %s in the middle', (_, ending, outcome) => {
  const temporary = scratchFolder();
  const source = new URL('../../src/repo/git/scratch-folder.ts', import.meta.url);
  const script = `
    import { ScratchFolder } from '${source.href}';
    await new ScratchFolder(console.log).use(() => new Promise((done) => {
      setTimeout(done, 60_000);
      ${ending};
    }));`;
  const child = spawnSync(process.execPath, ['--import=tsx', '--input-type=module', '-e', script], {
    env: { ...process.env, TMPDIR: temporary, TSX_DISABLE_CACHE: '1' },
    encoding: 'utf8',
  });

  expect(child).toMatchObject({ ...outcome, stdout: expect.stringContaining(temporary) });
  expect(readdirSync(temporary).filter((name) => name.startsWith('refs-tui'))).toEqual([]);
});

test('a subfolder, a linked worktree, and a read-only bare clone that borrows objects', async () => {
  const project = withBranches();
  const worktree = join(scratchFolder(), 'linked: one');
  const clone = bareClone(project, '--reference', project.path);
  project.git('worktree', 'add', '-q', '--detach', worktree);
  for (const path of pathsIn(clone.path)) chmodSync(path, 0o555);

  try {
    for (const path of [join(project.path, 'folder'), worktree, clone.path]) {
      expect(await kindsIn(new TestRepository(path))).toEqual(WHOLE);
    }
  } finally {
    for (const path of pathsIn(clone.path)) chmodSync(path, 0o755);
  }
});

test('settings for diffs and merges change nothing', async () => {
  const project = withBranches();
  const settings = {
    'color.ui': 'always',
    'core.abbrev': '5',
    'diff.external': 'false',
    'diff.noprefix': 'true',
    'diff.orderFile': 'missing',
    'log.showSignature': 'true',
    'merge.default': 'binary',
  };
  for (const [key, value] of Object.entries(settings)) project.git('config', key, value);
  vi.stubEnv('GIT_CONFIG_PARAMETERS', "'merge.default'='binary'");

  expect(await kindsIn(project)).toEqual(WHOLE);
});

test('an orphan branch is unrelated, and with no base nothing is known', async () => {
  const project = Project.start();
  project.git('switch', '-q', '--orphan', 'topic');
  project.commit('Orphan');

  expect(await verdictOf(project)).toMatchObject({ kind: 'unrelated', commits: 1 });
  expect(await verdictOf(project, 'topic', { bases: [] })).toMatchObject({ kind: 'unknown' });
});

test('a shallow clone gives unknown where history is cut, and only there', async () => {
  const project = withBranches();
  project.on('recent', () => project.commit('Recent'));
  const clone = bareClone(project, '--depth=2', '--no-single-branch');

  expect(await kindsIn(clone)).toEqual(['unknown', 'unknown', 'unknown']);
  expect((await verdictOf(clone)).reason).toContain('shallow');
  expect(await verdictOf(clone, 'recent')).toMatchObject({ kind: 'unmerged' });
});

test.each([
  ['blob:none', ['unknown', 'squashed', 'unmerged']],
  ['tree:0', ['unknown', 'unknown', 'unknown']],
])('a partial clone with %s tells what it can, and fetches nothing', async (filter, kinds) => {
  const clone = bareClone(withBranches(), `--filter=${filter}`);
  const before = stampsIn(clone.path);

  expect(await kindsIn(clone)).toEqual(kinds);
  expect((await verdictOf(clone)).reason).toContain('partial clone');
  expect(stampsIn(clone.path)).toEqual(before);
});

test('a branch with a lost tree is unknown, and spoils no other', async () => {
  const project = withBranches();
  const tree = project.id('open^{tree}');
  rmSync(join(project.gitDir, 'objects', tree.slice(0, 2), tree.slice(2)));

  expect(await kindsIn(project)).toEqual(['squashed', 'squashed', 'unknown']);
});

test('a failure gives unknown with its cause, and ancestry still answers', async () => {
  const project = withBranches();
  vi.stubEnv('TMPDIR', join(project.path, 'missing'));

  expect(await verdictOf(project)).toMatchObject({
    kind: 'unknown',
    reason: expect.stringContaining('ENOENT'),
  });
  expect(await verdictOf(project, 'main~1')).toMatchObject({ kind: 'merged' });
});

test.runIf(REF_FORMAT === 'files' && OBJECT_FORMAT === 'sha1')(
  'without git, a verdict says that squashes were not looked for',
  async () => {
    const project = withBranches();

    expect(await verdictOf(project, 'topic', { backend: 'isomorphic-git' })).toMatchObject({
      kind: 'unmerged',
      reason: expect.stringContaining('not looked for'),
    });
  },
);
