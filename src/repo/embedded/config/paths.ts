// Where git looks for config files, and how it expands the paths that they hold.
import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { toBytes, toText, type Bytes } from '../../../text/bytes.ts';
import { display } from '../../../text/printable.ts';
import { needsGit } from '../../errors.ts';
import { readBytes, realPathOf } from '../../files/file-system.ts';
import type { Environment } from '../../types.ts';
import { isSwitchedOn } from './environment.ts';

const APPLE_DEFAULTS = '/Library/Developer/CommandLineTools/usr/share/git-core/gitconfig';

export function isAbsolutePath(path: Bytes): boolean {
  return /^(?:[A-Za-z]:)?[/\\]/.test(path);
}

function ownHome(env: Environment): string | undefined {
  if (env.HOME !== undefined || process.platform !== 'win32') return env.HOME;

  const onDrive = env.HOMEDRIVE && env.HOMEPATH && env.HOMEDRIVE + env.HOMEPATH;

  return onDrive && existsSync(onDrive) ? onDrive : env.USERPROFILE;
}

function homeOfUser(name: Bytes): string | undefined {
  const accounts = (readBytes('/etc/passwd') ?? '').split('\n').map((line) => line.split(':'));
  const listed = accounts.find(([user]) => user === name)?.[5];
  if (listed !== undefined) return toText(listed);

  try {
    // macOS and directory services list no one in that file, but our own account can be asked for.
    const { username, homedir } = userInfo();

    return username === toText(name) ? homedir : undefined;
  } catch {
    return undefined;
  }
}

/** Expands `~`, `~user` and `%(prefix)`. Null where the answer is not to be had without git. */
export function tryToExpand(
  path: Bytes,
  env: Environment,
  { realHome = false } = {},
): Bytes | null {
  if (path.startsWith('%(prefix)/')) {
    // Git for Windows writes this before the path of a network share, where it adds nothing.
    const rest = path.slice('%(prefix)/'.length);

    return isAbsolutePath(rest) ? rest : null;
  }

  const [, user, rest] = /^~([^/]*)(.*)$/s.exec(path) ?? [];
  if (user === undefined) return path;

  const home = user === '' ? ownHome(env) : homeOfUser(user);
  if (home === undefined) return null;

  return withSlashes(realHome && user === '' ? realPathOf(home) : home) + rest;
}

/** Refuses a path that it cannot expand, because a file that is passed over may protect a branch. */
export function expandPath(path: Bytes, env: Environment, options?: { realHome: boolean }): Bytes {
  const expanded = tryToExpand(path, env, options);
  if (expanded === null) throw needsGit(`expanding the path '${display(path)}' in git's config`);

  return expanded;
}

/** A path as git's patterns see it. */
export function withSlashes(path: string): Bytes {
  return toBytes(process.platform === 'win32' ? path.replaceAll('\\', '/') : path);
}

/** Each installation of git has a system file of its own, in `etc` beside its `bin` or `cmd`. */
function besideGitOnPath(env: Environment): string[] {
  const folder = (env.PATH ?? env.Path ?? '')
    .split(delimiter)
    .find((entry) => entry && ['git', 'git.exe'].some((name) => existsSync(join(entry, name))));
  if (folder === undefined) return [];

  const prefix = dirname(resolve(folder)).replace(/[/\\](?:mingw|clangarm)\d\d$/, '');

  return [prefix === '/usr' ? '/etc/gitconfig' : join(prefix, 'etc', 'gitconfig')];
}

function usualSystemFiles(env: Environment): string[] {
  const programs = env.ProgramFiles ?? env.PROGRAMFILES ?? 'C:/Program Files';

  switch (process.platform) {
    case 'win32':
      return [`${programs}/Git/etc/gitconfig`];
    case 'darwin':
      return ['/opt/homebrew/etc/gitconfig', '/usr/local/etc/gitconfig', '/etc/gitconfig'];
    default:
      return ['/etc/gitconfig'];
  }
}

export function systemFiles(env: Environment): string[] {
  if (isSwitchedOn(env.GIT_CONFIG_NOSYSTEM)) return [];
  if (env.GIT_CONFIG_SYSTEM !== undefined) return [env.GIT_CONFIG_SYSTEM];

  const candidates = [...besideGitOnPath(env), ...usualSystemFiles(env)];
  const file = candidates.find((path) => existsSync(path)) ?? candidates.at(-1)!;
  const isApples = process.platform === 'darwin' && file === '/etc/gitconfig';

  return isApples ? [APPLE_DEFAULTS, file] : [file];
}

export function globalFiles(env: Environment): string[] {
  if (env.GIT_CONFIG_GLOBAL !== undefined) return [env.GIT_CONFIG_GLOBAL];

  const home = ownHome(env);
  const inHome = (name: string) => (home === undefined ? [] : [`${home}/${name}`]);
  const xdg = env.XDG_CONFIG_HOME
    ? [`${env.XDG_CONFIG_HOME}/git/config`]
    : inHome('.config/git/config');

  return [...xdg, ...inHome('.gitconfig')];
}
