import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { scratchFolder, withOrigin } from '../repository.ts';
import { HOST, TestForge, TOKEN } from './server.ts';

export { HOST, TOKEN };

export async function startForge(type) {
  const forge = await TestForge.start(type);
  onTestFinished(() => forge.stop());

  return forge;
}

/** A shell script in a folder of its own; gives its path. */
export function writeProgram(name, script) {
  const path = join(scratchFolder('bin'), name);
  writeFileSync(path, `#!/bin/sh\n${script}\n`, { mode: 0o755 });

  return path;
}

/** A clone whose `origin` is `acme/shop` on a forge, and a user who is logged in to it. */
export async function withForge(type = 'github') {
  const forge = await startForge(type);
  const { repository, server } = withOrigin();
  const folder = scratchFolder('user');
  const url = `https://${HOST}/acme/shop.git`;
  const env = {
    GIT_CONFIG_GLOBAL: join(folder, 'gitconfig'),
    XDG_CACHE_HOME: join(folder, 'cache'),
    [type === 'github' ? 'GH_ENTERPRISE_TOKEN' : 'GITLAB_TOKEN']: TOKEN,
  };

  writeFileSync(
    env.GIT_CONFIG_GLOBAL,
    `[include]\npath = ~/.gitconfig\n[refs-tui "host.${HOST}"]\ntype = ${type}\napi = ${forge.api}\n`,
  );
  repository.write('.git/config', repository.read('.git/config').replace(server.path, url));
  appendFileSync(join(repository.gitDir, 'config'), `[url "${server.path}"]\ninsteadOf = ${url}\n`);

  function run(...words) {
    const options = typeof words.at(-1) === 'object' ? words.pop() : {};

    return repository.run(...words, { ...options, env: { ...env, ...options.env } });
  }

  /** Makes branches with no commits of their own at `oid`, and pushes them. */
  function publish(names, oid = repository.id('main')) {
    const input = names.map((name) => `create refs/heads/${name} ${oid}\n`).join('');

    repository.git('update-ref', '--stdin', { input });
    repository.git('push', '-q', '-u', 'origin', ...names);

    return oid;
  }

  /** Each branch's request as "number state fit"; null for none, and undefined if not known. */
  async function requests(...words) {
    const rows = (await run('status', '--json', ...words)).json();

    return Object.fromEntries(
      rows.map(({ ref, pullRequest: request }) => [
        ref.replace(/^refs\/\w+\//, ''),
        request && `${request.number} ${request.state} ${request.fit}`,
      ]),
    );
  }

  return { forge, repository, server, env, run, publish, requests };
}
