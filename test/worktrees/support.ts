import { existsSync, lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { expectSound } from '../faults/support.ts';
import { scratchFolder, TestRepository } from '../support/repository.ts';

/** A repository that ignores the usual things, and has a few tracked files. */
let template;

export function project() {
  if (!template) {
    template = TestRepository.create();
    template.commit('Add files', {
      '.gitignore': '.env\n*.log\nnode_modules/\ncache/\n',
      'a.txt': 'one\n',
      'src/b.txt': 'two\n',
    });
  }

  return template.copy();
}

/** Adds a worktree in a folder of its own. By default it is on a new branch of its name. */
export function addWorktree(repository, name = 'side', ...flags) {
  const worktree = new TestRepository(join(scratchFolder('trees'), name));
  repository.git('worktree', 'add', '-q', ...flags, worktree.path);
  worktree.time = repository.time;

  return worktree;
}

export function recordOf(repository, name = 'side') {
  return join(repository.gitDir, 'worktrees', name);
}

/** Every name, mode, byte and link in a folder, or null if there is none. */
export function contentsOf(folder) {
  if (!existsSync(folder)) return null;

  const contents = {};

  function visit(path) {
    const whole = Buffer.concat([Buffer.from(folder), Buffer.from(path, 'latin1')]);
    const stats = lstatSync(whole);
    const mode = stats.mode.toString(8);

    if (stats.isSymbolicLink()) contents[path] = `→ ${readlinkSync(whole, 'latin1')}`;
    else if (stats.isFile()) contents[path] = `${mode} ${readFileSync(whole, 'latin1')}`;
    else contents[path] = mode;

    for (const name of stats.isDirectory() ? readdirSync(whole, 'latin1') : []) {
      visit(`${path}/${name}`);
    }
  }

  visit('');

  return contents;
}

export function keptFilesOf(repository) {
  const folder = join(repository.gitDir, 'refs-tui/kept');

  return existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : [];
}

export function remove(repository, worktree, ...words) {
  return repository.run('worktrees', '--remove', worktree.path, '--yes', ...words);
}

/** The first row of a plan. */
export async function rowOf(repository, ...words) {
  return (await repository.run(...words, '--dry-run', '--json')).json().refs[0];
}

export function removalOf(repository, worktree) {
  return rowOf(repository, 'worktrees', '--remove', worktree.path);
}

/** Removes a worktree, prunes all, undoes, and expects both of its parts back byte for byte. */
export async function expectRoundTrip(repository, path, words, record = recordOf(repository)) {
  const state = () => [contentsOf(path), contentsOf(record)];
  const before = state();

  expect(await repository.run(...words, '--yes')).toMatchObject({ code: 0, stderr: '' });
  expect(state()).toEqual([null, null]);

  repository.git('worktree', 'prune');
  repository.prune();

  expect(await repository.run('undo', '--yes')).toMatchObject({ code: 0, stderr: '' });
  expect(state()).toEqual(before);
  expectSound(repository);
}
