import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { HOST, withForge, writeProgram } from '../support/forge/index.ts';
import { KEYS, Story } from '../support/story.ts';

test('a fetch brings the column, the title and the terms, and o opens the page', async () => {
  const { forge, repository, env, publish } = await withForge();
  const oid = publish(['bare', 'odd', 'topic']);
  const BROWSER = writeProgram('browser', 'echo "$@" >> "$0.log"');
  const opened = () => readFileSync(`${BROWSER}.log`, 'utf8').trimEnd().split('\n');
  const only = (query) => [`/${KEYS.clearLine}${query}`, KEYS.enter];

  forge.addRequest('topic', oid, { title: 'Clear \x1b[2J it' });
  forge.addRequest('odd', oid, { state: 'closed', url: 'file:///etc/hosts' });

  const story = await Story.open(repository, {
    columns: 160,
    preview: true,
    env: { ...env, BROWSER },
  });
  await story.press(...only('topic'));
  expect(story.text).toContain(`To see pull requests from ${HOST}`);
  expect(story.text).not.toMatch(/STATUS +PR/);
  expect(forge.received).toEqual([]);

  await story.press('F', ...only('pr:open'));
  expect(story.names).toEqual(['topic']);
  expect(story.text).toMatch(/STATUS +PR[^]*topic .*#1 open/);
  expect(story.text).toMatch(/#1 Clear \\x1b\[2J it\n.*Open, onto main, seen just now\./);

  await story.press('o', ...only('pr:closed'), 'o');
  expect(story.text).toContain("'file:///etc/hosts' is not a web address");

  await story.press(...only('pr:none'), 'o');
  await vi.waitFor(
    () =>
      expect(opened().sort()).toEqual([
        `https://${HOST}/acme/shop/pull/1`,
        `https://${HOST}/acme/shop/tree/bare`,
      ]),
    60_000,
  );
});

test.each(['github', 'gitlab'])('Esc on a hanging %s ends only the asking', async (type) => {
  const { forge, repository, env, publish } = await withForge(type);
  publish(['topic']);
  repository.git('config', '--add', 'remote.origin.fetch', '+refs/tags/*:refs/tags/*');
  repository.git('tag', 'only-here');

  const story = await Story.open(repository, { env });
  forge.intercept = () => {
    story.send(KEYS.escape);

    return 'hang';
  };
  await story.press('F');

  expect(story.text).toContain('Fetched origin.');
  expect(story.text).toContain('Asking about pull requests was cancelled');
  expect(story.text).toContain('only-here');
  expect(forge.received).toHaveLength(1);
});

test('a plan sets apart the branches whose request a push would close', async () => {
  const { forge, repository, env, publish } = await withForge();
  forge.addRequest('topic', publish(['topic', 'under', 'done']), { base: 'under' });

  const story = await Story.open(repository, { env, columns: 120 });
  await story.press('a', 'd', 'p');

  expect(story.text).toMatch(
    /At risk \(2\)[^]*topic +it is the head of open pull request #1[^]*under +it is the base[^]*Safe \(1\)/,
  );
});
