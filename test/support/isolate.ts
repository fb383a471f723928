// Runs before each test file: nothing of the developer's own git set-up may reach a test.
import { mkdtempSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { inject } from 'vitest';

for (const name of Object.keys(process.env)) {
  if (
    /^(?:GIT_|XDG_|LC_|LANGUAGE$|NO_COLOR$|FORCE_COLOR$|CI$|NODE_EXTRA_CA_CERTS$|EMAIL$)/.test(name)
  ) {
    delete process.env[name];
  }
}

// Nor may a login to a forge, or the means to find one, to reach one, or to open a browser.
for (const name of Object.keys(process.env)) {
  if (/^(?:GH_|GITHUB_|GITLAB_|GLAB_|GL_|OAUTH_TOKEN$|BROWSER$|(?:HTTPS|NO)_PROXY$)/i.test(name))
    delete process.env[name];
}

// Huge pages suit the worker, but a short-lived git would only pay to have them cleared.
delete process.env.GLIBC_TUNABLES;

const standIns = join(inject('scratch'), 'stand-ins');
if (!process.env.PATH.startsWith(standIns))
  process.env.PATH = standIns + delimiter + process.env.PATH;

const home = mkdtempSync(join(inject('scratch'), 'home-'));

// After a commit, fetch or push, git may go on packing refs and objects in the background, while a
// test already copies or compares the repository.
const NO_BACKGROUND_WORK = '[maintenance]\nauto = false\n[receive]\nautogc = false\n';
const NO_WAITING_FOR_THE_DISK = '[core]\nfsync = none\n';

writeFileSync(join(home, '.gitconfig'), NO_BACKGROUND_WORK + NO_WAITING_FOR_THE_DISK);

Object.assign(process.env, {
  HOME: home,
  XDG_CACHE_HOME: join(home, '.cache'),
  LOCALAPPDATA: join(home, 'AppData', 'Local'),
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_CEILING_DIRECTORIES: inject('scratch'),
  GIT_TERMINAL_PROMPT: '0',
  GIT_ALLOW_PROTOCOL: 'file',
  GIT_AUTHOR_NAME: 'Test Author',
  GIT_AUTHOR_EMAIL: 'author@example.com',
  GIT_COMMITTER_NAME: 'Test Committer',
  GIT_COMMITTER_EMAIL: 'committer@example.com',
  TZ: 'UTC',
  LANG: 'C.UTF-8',
});
