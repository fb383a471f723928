import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hasRefFiles, OBJECT_FORMAT, TestRepository } from '../support/repository.ts';

const ID_LENGTH = OBJECT_FORMAT === 'sha1' ? 40 : 64;

test.each([
  [['x'], 'refs/heads/x'],
  [['--tags', 'x'], 'refs/tags/x'],
  [['heads/x'], 'refs/heads/heads/x'],
  [['origin/x'], 'refs/heads/origin/x'],
  [['--remotes', 'origin/x'], 'refs/remotes/origin/x'],
])('among look-alikes, delete %j takes only %s', async (words, name) => {
  const repository = TestRepository.create();
  const names = ['heads/x', 'tags/x', 'heads/heads/x', 'heads/origin/x', 'remotes/origin/x'];
  for (const other of names) repository.git('update-ref', `refs/${other}`, 'HEAD');
  const before = repository.refs();

  expect((await repository.run('delete', ...words, '-y')).code).toBe(0);
  expect(repository.refs()).toEqual(before.filter((other) => other !== name));
});

test.each([
  '-x',
  '--all',
  '@',
  'a$(id)',
  `a'b"c`,
  '__proto__',
  'a'.repeat(40),
  '機能/🚀',
  'a]b#c;d',
])('a branch named %s is listed, searched, deleted and restored as text', async (name) => {
  const repository = TestRepository.create();
  repository.git('update-ref', '-m', 'made', `refs/heads/${name}`, 'HEAD');
  repository.git('config', `branch.${name}.description`, 'kept');
  const before = repository.state();

  expect((await repository.run(`--query='${name}`)).stdout).toContain(`\n${name} `);
  expect((await repository.run('delete', '-y', '--', name)).code).toBe(0);
  expect(repository.branches()).toEqual(['main']);
  expect(repository.read('.git/config')).not.toContain('kept');
  expect((await repository.run('undo', '-y')).code).toBe(0);
  expect(repository.state()).toEqual(before);
});

test.runIf(hasRefFiles && process.platform === 'linux')(
  'a Latin-1 name round-trips through rename, delete and undo',
  async () => {
    const repository = TestRepository.create();
    const input = Buffer.from(`create refs/heads/caf\xe9 ${repository.id('HEAD')}\n`, 'latin1');
    repository.git('update-ref', '--stdin', { input });
    const before = repository.state();

    expect((await repository.run('rename', 'caf*', 'old/caf*', '-y')).stdout).toContain(
      'caf\\xe9 → old/caf\\xe9',
    );
    expect((await repository.run('delete', 'old/*', '-y', '--json')).json().refs[0].ref).toBe(
      'refs/heads/old/caf\udce9',
    );
    await repository.run('undo', '-y');
    await repository.run('undo', '-y');
    expect(repository.state()).toEqual(before);
  },
);

test('controls in names, authors and subjects never reach the output raw', async () => {
  const repository = TestRepository.create();
  repository.git('switch', '-q', '-c', 'a\u009b31m\u202eb');
  repository.git(
    'commit',
    '-q',
    '--allow-empty',
    '-m',
    'x\x1b]0;title\x07',
    '--author',
    'A\x1b[2JB <a@example.com>',
  );
  repository.git('switch', '-q', 'main');

  for (const words of [
    [],
    ['status'],
    ['status', '--json'],
    ['delete', 'a*', '-f', '-y'],
    ['history'],
  ]) {
    const { stdout } = await repository.run(...words);

    expect(stdout).toContain('a\\u009b31m\\u202eb');
    expect(stdout).not.toMatch(/[\x1b\x07\u009b\u202e]/);
  }
});

test.runIf(hasRefFiles).each([
  ['empty', ''],
  ['garbage', 'not an id\n'],
  ['bad..name', null],
  ['missing', `${'1'.repeat(ID_LENGTH)}\n`],
])('the broken ref %s shows as broken, and can be deleted', async (name, contents) => {
  const repository = TestRepository.create();
  const file = join(repository.gitDir, 'refs/heads', name);
  writeFileSync(file, contents ?? `${repository.id('HEAD')}\n`);

  expect((await repository.run()).stdout).toMatch(/^main +base/m);
  expect((await repository.run('--query', 'is:broken')).stdout.split('\n')[1]).toMatch(
    `heads/${name}  broken`,
  );
  expect((await repository.run('delete', name, '-f', '-y')).code).toBe(0);
  expect(existsSync(file)).toBe(false);

  // A ref to a missing object is the one thing that undo refuses to make.
  const { stderr } = await repository.run('undo', '-y');
  if (name === 'missing') expect(stderr).toContain('objects of 1111111 are missing');
  else
    expect(repository.read(`.git/refs/heads/${name}`)).toBe(
      contents ?? `${repository.id('HEAD')}\n`,
    );
});

test.runIf(hasRefFiles)('a packed name that escapes refs/ is never written', async () => {
  const repository = TestRepository.create();
  writeFileSync(
    join(repository.gitDir, 'packed-refs'),
    `${repository.id('HEAD')} refs/heads/../../config\n`,
  );

  const { code, stderr } = await repository.run('delete', '*config', '-f', '-y');
  expect([code, stderr]).toEqual([1, expect.stringContaining('its name leads out of refs/')]);
  expect(repository.read('.git/config')).toContain('[core]');
});

test('tags of tags, trees and blobs are listed, and left out of commit filters', async () => {
  const repository = TestRepository.create();
  repository.git('tag', '-m', 'Inner', 'inner');
  repository.git('tag', '-m', 'Outer', 'outer', 'inner');
  repository.git('tag', 'tree', 'HEAD^{tree}');
  repository.git('tag', '-m', 'Blob', 'blob', 'HEAD:Start.txt');
  const names = async (query) =>
    (await repository.run('--query', `is:tag sort:name ${query}`, '--format=%(refname:short)'))
      .stdout;

  expect(await names('')).toBe('blob\ninner\nouter\ntree\n');
  expect(await names('merged:main')).toBe('inner\nouter\n');
  expect(await names('no-merged:main')).toBe('');
  expect(await names('!merged:main')).toBe('');
});
