import { delimiter, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import type { Config } from '../../model/config.ts';
import type { Location } from '../../model/location.ts';
import { toText } from '../../text/bytes.ts';
import { notARepository } from '../errors.ts';
import { exists, readLine, realPathOf, statOf } from '../files/file-system.ts';
import { readRefFile } from '../files/loose-refs.ts';
import { commonDirOf, worktreeIdOf } from '../files/worktree-files.ts';
import type { Environment } from '../types.ts';
import { isSwitchedOn } from './config/environment.ts';
import { readFormatConfig } from './config/scopes.ts';
import { assertKnownFormat } from './limits.ts';
import { assertMayFindBare, assertTrusted } from './trust.ts';

interface Found {
  readonly gitDir: string;
  readonly commonDir: string;
  readonly dataDir: string;
  /** The work tree, unless config or the environment says otherwise. */
  readonly top: string | null;
}

/** Null unless `path` has the parts by which git knows a git directory. */
function inspect(path: string, top: string | null, env: Environment): Found | null {
  if (!/^(?:ref:\s*refs\/|[0-9a-f]{40})/.test(readRefFile(join(path, 'HEAD')) ?? '')) return null;

  const gitDir = realPathOf(path);
  const commonDir = commonDirOf(gitDir);
  const dataDir = realPathOf(env.GIT_COMMON_DIR ?? commonDir);
  const parts = [join(dataDir, 'refs'), env.GIT_OBJECT_DIRECTORY ?? join(dataDir, 'objects')];

  return parts.every(exists) ? { gitDir, commonDir, dataDir, top } : null;
}

/** `path` is a git directory, or a file that names one, as in a linked worktree or a submodule. */
function follow(path: string, top: string, env: Environment): Found {
  const named = /^gitdir: (.+)$/s.exec(readLine(path))?.[1];
  const target = named ? resolve(dirname(path), named) : path;
  const found = inspect(target, top, env);
  if (!found) throw notARepository(target);

  return found;
}

function lookIn(folder: string, env: Environment): Found | null {
  const dotGit = join(folder, '.git');
  const found = statOf(dotGit)?.isFile()
    ? follow(dotGit, folder, env)
    : inspect(dotGit, folder, env);

  if (found) {
    assertTrusted(folder, [dotGit, found.gitDir], env);

    return found;
  }

  const bare = inspect(folder, null, env);
  if (bare) {
    assertMayFindBare(folder, env);
    assertTrusted(folder, [], env);
  }

  return bare;
}

function searchUpwards(start: string, env: Environment): Found {
  const ceilings = (env.GIT_CEILING_DIRECTORIES ?? '').split(delimiter).filter(isAbsolute);
  const isCeiling = (folder: string) => ceilings.some((path) => realPathOf(path) === folder);
  const isWithinReach = (folder: string) =>
    isSwitchedOn(env.GIT_DISCOVERY_ACROSS_FILESYSTEM) || statOf(folder)?.dev === statOf(start)?.dev;

  for (let folder = start; ; folder = dirname(folder)) {
    const found = lookIn(folder, env);
    if (found) return found;

    const parent = dirname(folder);
    if (parent === folder || isCeiling(parent) || !isWithinReach(parent)) {
      throw notARepository(start);
    }
  }
}

function workTreeOf({ gitDir, commonDir, top }: Found, config: Config): string | null {
  // The shared config describes the main worktree only, unless each has config of its own.
  if (gitDir !== commonDir && !config.getBoolean('extensions.worktreeconfig')) return top;
  if (config.getBoolean('core.bare')) return null;

  const configured = config.get('core.worktree');

  return configured ? resolve(gitDir, toText(configured)) : top;
}

/** Makes the paths in git's variables absolute, since they start from `cwd` and not from ours. */
export function anchored(env: Environment, cwd: string): Environment {
  const paths = ['GIT_DIR', 'GIT_COMMON_DIR', 'GIT_WORK_TREE', 'GIT_OBJECT_DIRECTORY'].map(
    (name) => [name, env[name] ? resolve(realPathOf(cwd), env[name]) : undefined],
  );

  return { ...env, ...Object.fromEntries(paths) };
}

/** Git reads the config files that its variables name once it has gone to the top of the work tree. */
export function withConfigFilesFrom(top: string, env: Environment): Environment {
  const paths = ['GIT_CONFIG_GLOBAL', 'GIT_CONFIG_SYSTEM'].map((name) => [
    name,
    env[name] && resolve(top, env[name]),
  ]);

  return { ...env, ...Object.fromEntries(paths) };
}

/** Finds the repository by git's rules. `env` must be {@link anchored}. */
export function discover(cwd: string, env: Environment): Location {
  const start = realPathOf(cwd);
  const found = env.GIT_DIR ? follow(env.GIT_DIR, start, env) : searchUpwards(start, env);
  const config = readFormatConfig(found);
  assertKnownFormat(config, env);

  const top = env.GIT_WORK_TREE ?? workTreeOf(found, config);
  const workTree = top && realPathOf(top);
  const isInside = workTree !== null && join(start, sep).startsWith(join(workTree, sep));

  return {
    gitDir: found.gitDir,
    commonDir: found.commonDir,
    dataDir: found.dataDir,
    worktreeId: worktreeIdOf(found.gitDir, found.commonDir),
    workTree: isInside ? workTree : null,
    refFormat: 'files',
    objectFormat: 'sha1',
  };
}
