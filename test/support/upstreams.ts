import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { withOrigin } from './repository.ts';

/** Leaves `main` one commit behind `origin/main`, which adds, changes and removes a file. */
export function fallBehind(repository) {
  repository.commit('Old', { changed: 'old', removed: 'removed', 'kept/file': 'kept' });
  rmSync(join(repository.path, 'removed'));
  repository.commit('New', { changed: 'new', 'new/added': 'added' });
  repository.git('update-ref', 'refs/remotes/origin/main', 'HEAD');
  repository.git('reset', '-q', '--hard', 'HEAD~');

  return repository;
}

let template;

export function behindOrigin() {
  return (template ??= fallBehind(withOrigin().repository)).copy();
}

/** A worktree's index, and the contents of its files. */
export function filesOf(worktree) {
  const files = readdirSync(worktree.path, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(worktree.path, join(entry.parentPath, entry.name)))
    .filter((path) => !/^\.git(?:\/|$)/.test(path))
    .map((path) => [path, readFileSync(join(worktree.path, path), 'latin1')]);

  return { index: worktree.git('ls-files', '--stage', '-t'), files: Object.fromEntries(files) };
}
