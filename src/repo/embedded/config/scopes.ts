import { dirname, resolve } from 'node:path';
import { Config, type ConfigEntry } from '../../../model/config.ts';
import { parseConfig } from '../../../model/config-syntax.ts';
import { RefsError } from '../../../model/errors.ts';
import type { Location } from '../../../model/location.ts';
import { toBuffer, toBytes, type Bytes } from '../../../text/bytes.ts';
import { display } from '../../../text/printable.ts';
import { readBytes } from '../../files/file-system.ts';
import { readRefFile } from '../../files/loose-refs.ts';
import type { Environment } from '../../types.ts';
import { holds, type Circumstances } from './conditions.ts';
import { entriesInEnvironment, expandHome, isSwitchedOn } from './environment.ts';

const MAX_INCLUDE_DEPTH = 10;

type GitDirs = Pick<Location, 'gitDir' | 'dataDir'>;

function readEntries(file: Bytes): ConfigEntry[] {
  return parseConfig(readBytes(toBuffer(file)) ?? '', file);
}

/** The system's file and the user's, in the order that git reads them. */
function outerFiles(env: Environment): Bytes[] {
  const system = isSwitchedOn(env.GIT_CONFIG_NOSYSTEM)
    ? []
    : [env.GIT_CONFIG_SYSTEM ?? '/etc/gitconfig'];
  const global =
    env.GIT_CONFIG_GLOBAL === undefined
      ? [`${env.XDG_CONFIG_HOME || '~/.config'}/git/config`, '~/.gitconfig']
      : [env.GIT_CONFIG_GLOBAL];

  return [...system, ...global].map((file) => expandHome(toBytes(file), env));
}

function ownFiles({ gitDir, dataDir }: GitDirs): Bytes[] {
  const shared = toBytes(`${dataDir}/config`);
  const hasSecond = new Config(readEntries(shared)).getBoolean('extensions.worktreeconfig');

  return hasSecond ? [shared, toBytes(`${gitDir}/config.worktree`)] : [shared];
}

function readScopes(
  files: readonly Bytes[],
  env: Environment,
  circumstances: Circumstances,
): Config {
  function withIncludes(entries: ConfigEntry[], file: Bytes, depth: number): ConfigEntry[] {
    if (depth > MAX_INCLUDE_DEPTH) {
      throw new RefsError('repository', `${display(file)} exceeds the include depth of config`);
    }

    return entries.flatMap((entry) => {
      const [key, value] = entry;
      const condition = /^includeif\.(.*)\.path$/s.exec(key)?.[1];
      const includes = condition
        ? holds(condition, file, env, circumstances)
        : key === 'include.path';
      if (!includes || !value) return [entry];

      const included = resolve(dirname(file), expandHome(value, env));

      return [entry, ...withIncludes(readEntries(included), included, depth + 1)];
    });
  }

  return new Config([
    ...files.flatMap((file) => withIncludes(readEntries(file), file, 0)),
    ...withIncludes(entriesInEnvironment(env), '', 0),
  ]);
}

/** The scopes that a repository cannot write, which alone may say that it is to be trusted. */
export function readProtectedConfig(env: Environment): Config {
  return readScopes(outerFiles(env), env, {});
}

/** The repository's own files without their includes, which is where git looks for its format. */
export function readOwnConfig(dirs: GitDirs): Config {
  return new Config(ownFiles(dirs).flatMap(readEntries));
}

export function readConfig(dirs: GitDirs, env: Environment): Config {
  const files = [...outerFiles(env), ...ownFiles(dirs)];
  const head = readRefFile(`${dirs.gitDir}/HEAD`) ?? '';
  const circumstances = {
    gitDir: toBytes(dirs.gitDir).replaceAll('\\', '/'),
    branch: /^ref: refs\/heads\/(.*)/.exec(head)?.[1],
  };

  // A condition on remote URLs also sees those that come after it, so it takes a second pass.
  const remoteUrls = readScopes(files, env, circumstances).entries.flatMap(([key, value]) =>
    /^remote\..*\.url$/s.test(key) && value ? [value] : [],
  );

  return readScopes(files, env, { ...circumstances, remoteUrls });
}
