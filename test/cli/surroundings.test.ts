import { spawnSync } from 'node:child_process';
import { chmodSync, chownSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { builtProgram } from '../support/program.ts';
import { runCommand, scratchFolder, TestRepository, withOrigin } from '../support/repository.ts';
import { Story } from '../support/story.ts';
import { program } from '../support/terminal.ts';

const isRoot = process.getuid?.() === 0;
const NOBODY = 65_534;
const UNPRIVILEGED = isRoot ? { uid: NOBODY, gid: NOBODY } : {};

const PLACES = {
  'a subfolder'(repository) {
    mkdirSync(join(repository.path, 'sub/folder'), { recursive: true });

    return { cwd: join(repository.path, 'sub/folder') };
  },
  'the git directory': (repository) => ({ cwd: join(repository.gitDir, 'objects') }),
  'a linked worktree with spaces in its path'(repository) {
    const cwd = join(scratchFolder(), 'a linked tree');
    repository.git('worktree', 'add', '-q', '--detach', cwd);

    return { cwd };
  },
  'a submodule'(repository) {
    const parent = TestRepository.create();
    parent.git('submodule', 'add', '-q', repository.path, 'inner');
    const inner = new TestRepository(join(parent.path, 'inner'));
    inner.git('branch', 'topic', 'origin/topic');

    return { cwd: inner.path };
  },
  'a bare repository'(repository) {
    const cwd = join(scratchFolder(), 'bare.git');
    repository.git('clone', '-q', '--bare', '.', cwd);

    return { cwd };
  },
  GIT_DIR: (repository) => ({ cwd: scratchFolder(), env: { GIT_DIR: repository.gitDir } }),
  'a detached HEAD'(repository) {
    repository.git('switch', '-q', '--detach', 'topic');

    return { cwd: repository.path };
  },
};

test.each(Object.keys(PLACES))('in %s: list, rename, delete and undo', async (place) => {
  const repository = TestRepository.create();
  const tip = repository.branchWithWork('topic');
  const { cwd, env } = PLACES[place](repository);
  const run = (...words) => runCommand(cwd, words, { env });

  expect((await run()).stdout).toMatch(/^topic .*Work 1 on topic/m);
  expect((await run('rename', 'topic', 'theme', '-y')).code).toBe(0);
  expect((await run('delete', 'theme', '-f', '-y')).code).toBe(0);
  expect((await run('undo', '-y')).code).toBe(0);
  expect((await run('status', '--json')).json()[1]).toMatchObject({
    ref: 'refs/heads/theme',
    oid: tip,
  });
});

test('with no commits yet, the screen says so, and shows the first one when it comes', async () => {
  const repository = TestRepository.create({ empty: true });
  const story = await Story.open(repository);

  await story.press('d', 'C', 'u', 'm', 'mm');
  expect(story.text).toContain('No refs yet');
  expect(story.lines[0]).not.toContain('problem');

  repository.commit('First');
  await story.until(() => story.names.length === 1);
  expect(story.text).toMatch(/main +base/);
});

test.each([[[]], [['status']], [['delete', 'x', '-y']], [['history']]])(
  'outside a repository, %j gives one line with the cure',
  async (words) => {
    const cwd = scratchFolder();

    expect(await runCommand(cwd, words)).toMatchObject({
      code: 1,
      stdout: '',
      stderr: `refs-tui: not a git repository: ${cwd}; run refs-tui inside one, or name one with -C DIR\n`,
    });
  },
);

test('a read-only .git still browses, and a change names the cause', ({ skip }) => {
  const versionFor = (user) => String(spawnSync('git', ['version'], user).stdout);
  skip(versionFor(UNPRIVILEGED) !== versionFor({}), 'only root can run this git');

  const repository = TestRepository.create();
  repository.branchWithWork('topic', 2);
  const paths = [
    repository.path,
    ...readdirSync(repository.path, { recursive: true }).map((file) => join(repository.path, file)),
  ];

  // Root may write anywhere, so there the program runs as nobody.
  for (const path of isRoot ? paths : []) chownSync(path, NOBODY, NOBODY);
  for (const path of [inject('scratch'), process.env.HOME, dirname(builtProgram())])
    chmodSync(path, 0o755);
  for (const path of paths) chmodSync(path, 0o555);

  const run = (...words) =>
    spawnSync(process.execPath, [builtProgram(), ...words], {
      cwd: repository.path,
      encoding: 'utf8',
      ...UNPRIVILEGED,
    });
  const [browsed, changed] = [run(), run('delete', 'topic', '-f', '-y')];
  for (const path of paths) chmodSync(path, 0o755);

  expect(browsed).toMatchObject({ status: 0, stdout: expect.stringMatching(/topic +2 unique/) });
  expect(changed).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^refs-tui: .*read-only.*\n$/),
  });
});

test("git's display settings and language change no result, and looking writes nothing", async () => {
  const { repository } = withOrigin();
  repository.branchWithWork('topic', 2);
  repository.git('merge', '-q', '--squash', 'topic');
  repository.commit('Land it', {});

  const look = async (env) => {
    const outputs = [];
    for (const words of [[], ['status', '--json'], ['clean', '-n'], ['history']])
      outputs.push((await repository.run(...words, { env })).stdout);

    return outputs;
  };
  const files = () =>
    readdirSync(repository.gitDir, { recursive: true }).map((file) => [
      file,
      statSync(join(repository.gitDir, file)).mtimeMs,
    ]);
  const plain = await look({});

  const settings = {
    'color.ui': 'always',
    'column.ui': 'always',
    'log.showSignature': 'true',
    'core.abbrev': '20',
    'diff.external': 'false',
    'diff.noprefix': 'true',
  };
  for (const [key, value] of Object.entries(settings)) repository.git('config', key, value);
  const before = files();

  expect(plain[0]).toContain('squashed');
  expect(await look({ LANGUAGE: 'de' })).toEqual(plain);
  expect(files()).toEqual(before);
});

test('a reader that stops early ends the table quietly', () => {
  const repository = TestRepository.create();
  repository.git('update-ref', '--stdin', {
    input: Array.from({ length: 2000 }, (_, index) => `create refs/heads/b${index} HEAD\n`).join(
      '',
    ),
  });
  const { stdout, stderr } = spawnSync('sh', ['-c', '"$@" | head -1', 'sh', ...program()], {
    cwd: repository.path,
    encoding: 'utf8',
    env: { ...process.env, REFS_TUI_TEST_NOW: '0' },
  });

  expect([stdout.slice(0, 4), stderr]).toEqual(['NAME', '']);
});
