// Finds the login that the user already has for a forge, and never one that is another host's.
import { execFile } from 'node:child_process';
import { homedir } from 'node:os';
import { hostInEnvironment, isGitHubCloud } from '../engine/forges/hosts.ts';
import type { Forge, Forges } from '../model/forge.ts';
import type { Environment } from '../repo/repository.ts';

const CLOUD_VARIABLES = ['GH_TOKEN', 'GITHUB_TOKEN'];
const ENTERPRISE_VARIABLES = ['GH_ENTERPRISE_TOKEN', 'GITHUB_ENTERPRISE_TOKEN'];
const GITLAB_VARIABLES = ['GITLAB_TOKEN', 'GITLAB_ACCESS_TOKEN'];

/** With these, gh and glab print the variable's token for any host, or read a repository's config. */
const HIDDEN_FROM_TOOLS = new Set([
  ...CLOUD_VARIABLES,
  ...ENTERPRISE_VARIABLES,
  ...GITLAB_VARIABLES,
  'OAUTH_TOKEN',
  'CI_JOB_TOKEN',
  'GIT_DIR',
  'GIT_WORK_TREE',
]);

const TOOL_MILLISECONDS = 10_000;

/** Anything else cannot go in a header, and the error that says so would quote it. */
const TOKEN = /^[\x21-\x7e]+$/;

function isOwnServer({ type, host }: Forge): boolean {
  return type === 'github' ? !isGitHubCloud(host) : host !== 'gitlab.com';
}

/**
 * The one host that `GH_ENTERPRISE_TOKEN` or `GITLAB_TOKEN` belongs to. If it could be any of
 * several, a repository's remote would choose where the token goes, so it is none.
 */
function ownerOfVariables({ type }: Forge, forges: Forges, env: Environment): string | undefined {
  const servers = [...forges.values()].filter((forge) => forge.type === type && isOwnServer(forge));
  const [only = 'gitlab.com', another] = new Set(servers.map(({ host }) => host));

  return hostInEnvironment(type, env) ?? (another ? undefined : only);
}

/** The variables whose token may go to this forge. */
export function variablesFor(forge: Forge, forges: Forges, env: Environment): string[] {
  const { type, host } = forge;

  if (type === 'github' && isGitHubCloud(host)) {
    const named = hostInEnvironment(type, env);

    return host === (named && isGitHubCloud(named) ? named : 'github.com') ? CLOUD_VARIABLES : [];
  }
  if (host !== ownerOfVariables(forge, forges, env)) return [];

  return type === 'github' ? ENTERPRISE_VARIABLES : GITLAB_VARIABLES;
}

function askTool({ type, host }: Forge, env: Environment, signal?: AbortSignal): Promise<string> {
  const [program, words] =
    type === 'github'
      ? ['gh', ['auth', 'token', '--hostname', host]]
      : ['glab', ['config', 'get', 'token', '--host', host]];
  const options = {
    // In a repository, glab would read its config, and Windows would run its gh.exe.
    cwd: homedir(),
    env: Object.fromEntries(Object.entries(env).filter(([name]) => !HIDDEN_FROM_TOOLS.has(name))),
    timeout: TOOL_MILLISECONDS,
    windowsHide: true,
    signal,
  };

  return new Promise((resolve) => {
    const child = execFile(program, words, options, (error, output) =>
      resolve(error ? '' : output),
    );
    child.stdin?.end();
  });
}

export async function findToken(
  forge: Forge,
  forges: Forges,
  env: Environment,
  signal?: AbortSignal,
): Promise<string | null> {
  const given = variablesFor(forge, forges, env)
    .map((name) => env[name]?.trim())
    .find(Boolean);
  const token = given ?? (await askTool(forge, env, signal)).trim();

  signal?.throwIfAborted();

  return TOKEN.test(token) ? token : null;
}

export function howToLogIn(forge: Forge, forges: Forges, env: Environment): string {
  const [variable] = variablesFor(forge, forges, env);
  const command = `${forge.type === 'github' ? 'gh' : 'glab'} auth login --hostname ${forge.host}`;

  return `${variable ? `set ${variable}, or ` : ''}run: ${command}`;
}
