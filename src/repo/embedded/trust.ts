import { lstatSync } from 'node:fs';
import { RefsError } from '../../model/errors.ts';
import { toText } from '../../text/bytes.ts';
import { realPathOf } from '../files/file-system.ts';
import type { Environment } from '../types.ts';
import { tryToExpand } from './config/paths.ts';
import { readProtectedConfig } from './config/scopes.ts';

/** A git directory that belongs to a work tree, as opposed to a bare repository. */
const INSIDE_DOT_GIT = /[/\\]\.git(?:$|[/\\](?:worktrees|modules)[/\\])/;

function isOwn(path: string, env: Environment): boolean {
  const user = process.geteuid?.();
  const { uid } = lstatSync(path);

  return user === undefined || uid === user || (user === 0 && String(uid) === env.SUDO_UID);
}

function isListedAsSafe(folder: string, env: Environment): boolean {
  const entries = readProtectedConfig(env).getAll('safe.directory');

  // An empty value cancels those before it.
  return entries.slice(entries.lastIndexOf('') + 1).some((entry) => {
    const path = toText(tryToExpand(entry, env) ?? '');
    if (path === '' || path === '*') return path === '*';

    return path.endsWith('/*')
      ? folder.startsWith(`${realPathOf(path.slice(0, -2))}/`)
      : folder === realPathOf(path);
  });
}

/** Git's `safe.directory` rule, for a repository found in `folder` by way of `paths`. */
export function assertTrusted(folder: string, paths: readonly string[], env: Environment): void {
  if ([folder, ...paths].every((path) => isOwn(path, env)) || isListedAsSafe(folder, env)) return;

  throw new RefsError(
    'repository',
    `detected dubious ownership in repository at '${folder}'`,
    `if you trust it, run: git config --global --add safe.directory ${folder}`,
  );
}

/** Git's `safe.bareRepository` rule. */
export function assertMayFindBare(folder: string, env: Environment): void {
  if (INSIDE_DOT_GIT.test(folder)) return;
  if (readProtectedConfig(env).get('safe.barerepository') !== 'explicit') return;

  throw new RefsError(
    'repository',
    `cannot use bare repository '${folder}' (safe.bareRepository is 'explicit')`,
    'name it in GIT_DIR',
  );
}
