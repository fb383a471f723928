// Runs before each test file: nothing of the developer's own git set-up may reach a test.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';

for (const name of Object.keys(process.env)) {
  if (
    /^(?:GIT_|XDG_|LC_|LANGUAGE$|NO_COLOR$|FORCE_COLOR$|CI$|NODE_EXTRA_CA_CERTS$|EMAIL$)/.test(name)
  ) {
    delete process.env[name];
  }
}

Object.assign(process.env, {
  HOME: mkdtempSync(join(inject('scratch'), 'home-')),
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
