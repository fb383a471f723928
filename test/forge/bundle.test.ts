import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { withForge } from '../support/forge/index.ts';
import { builtProgram } from '../support/program.ts';

test.each([
  ['github', 'octokit-graphql.js'],
  ['gitlab', 'requesterFn must be passed'],
])('the built program asks %s, with a client that its start does not read', async (type, mark) => {
  const program = builtProgram();
  const { forge, repository, env, publish, requests } = await withForge(type);
  const hasClient = (file) => readFileSync(join(dirname(program), file), 'utf8').includes(mark);

  forge.addRequest('topic', publish(['topic']));
  await promisify(execFile)(process.execPath, [program, 'fetch'], {
    cwd: repository.path,
    env: { ...process.env, ...env },
  });

  expect((await requests()).topic).toBe('1 open same');
  expect(['program.js', 'forge-clients.js'].map(hasClient)).toEqual([false, true]);
});
