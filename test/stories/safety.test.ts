import { expect, test } from 'vitest';
import { installHook, TestRepository, withOrigin } from '../support/repository.ts';
import { KEYS, Story } from '../support/story.ts';

const { enter, escape, tab, clearLine } = KEYS;

function withPushedBranch(hook) {
  const { repository, server } = withOrigin();
  repository.git('branch', 'a');
  repository.git('push', '-q', '-u', 'origin', 'a');
  installHook(repository, 'pre-push', hook);

  return { repository, server };
}

test.each([
  ['deleted', 'd', []],
  ['archived', 'A', ['refs/archive/kept']],
  ['renamed', `r${clearLine}moved${enter}`, ['refs/heads/moved']],
])('a protected branch is %s only after its name is typed', async (_, keys, refs) => {
  const repository = TestRepository.create();
  repository.git('branch', 'kept');
  repository.git('config', 'refs-tui.protect', 'kept');
  const story = await Story.open(repository);

  await story.press(keys, 'y');
  expect(story.text).toMatch(/Blocked \(1\)[^]*u lifts it for this once[^]*u unprotect/);
  await story.press(`ukep${enter}`);
  expect(story.text).toMatch(/Type its name: kep‸[^]*Type the name exactly/);
  expect(repository.branches()).toEqual(['kept', 'main']);

  await story.press(`t${enter}`);
  expect(story.text).toContain('its protection');
  await story.press('y');
  expect(repository.refs().filter((name) => name !== 'refs/heads/main')).toEqual(refs);
});

test('a long-lived branch is at risk when swept up by state, and not when marked by itself', async () => {
  const repository = TestRepository.create();
  for (const name of ['develop', 'topic']) repository.git('branch', name);
  const story = await Story.open(repository);

  await story.press('m', 'ad');
  expect(story.text).toMatch(/At risk \(1\).*\n.*! develop[^]*Safe \(1\)\n.*topic/);

  await story.press(escape, 'g k d');
  expect(story.text).toMatch(/Safe \(2\)\n.*develop/);
});

test("neither a nor a range marks a remote's HEAD, but space does", async () => {
  const { repository } = withOrigin();
  repository.git('remote', 'set-head', 'origin', 'main');
  const story = await Story.open(repository);

  await story.press(tab, 'a');
  expect(story.names).toEqual(['refs/remotes/origin/HEAD', 'refs/remotes/origin/main']);
  expect(story.marks).toEqual(['refs/remotes/origin/main']);
  await story.press('agvGv');
  expect(story.marks).toEqual(['refs/remotes/origin/main']);
  await story.press('g ');
  expect(story.marks).toHaveLength(2);
});

function withFetchIntoBranch() {
  const { repository, server } = withOrigin();
  server.git('branch', 'shared', 'main');
  repository.git('config', '--add', 'remote.origin.fetch', '+refs/heads/shared:refs/heads/shared');

  return { repository, tip: repository.branchWithWork('shared') };
}

test('a fetch that would overwrite a local branch shows a plan, and can be undone', async () => {
  const { repository, tip } = withFetchIntoBranch();
  const story = await Story.open(repository);

  await story.press('F');
  expect(story.text).toMatch(/At risk \(1\).*\n.*shared[^]*Fetched origin/);
  expect(repository.id('refs/heads/shared')).toBe(tip);

  await story.press('fy');
  expect(repository.id('refs/heads/shared')).toBe(repository.id('main'));
  await story.press('u', 'y');
  expect(repository.id('refs/heads/shared')).toBe(tip);
});

test("a fetch's plan waits until the user has finished typing", async () => {
  const { repository } = withFetchIntoBranch();

  // The fetch has to outlast the moment for which keys wait anyway.
  repository.git('config', 'remote.origin.uploadpack', 'sleep 0.6; git-upload-pack');
  const story = await Story.open(repository);

  story.send('F/sha');
  await story.until(() => /sha‸[^]*Fetched origin/.test(story.text), { settles: false });
  await story.press(`r${enter}`);
  expect([story.store.state.query.text, story.text]).toEqual([
    'shar',
    expect.stringContaining('At risk (1)'),
  ]);
});

test('after the default branch is renamed on the server, F offers the same here', async () => {
  const { repository, server } = withOrigin();
  repository.git('remote', 'set-head', 'origin', 'main');
  server.git('branch', '-m', 'main', 'trunk');
  const story = await Story.open(repository);

  await story.press('F');
  expect(story.text).toContain('main → trunk');
  await story.press('y');
  expect(repository.git('status', '-sb')).toBe('## trunk...origin/trunk');
});

test('a switch that fails halfway says what is in the work tree', async () => {
  const repository = TestRepository.create();
  repository.branchWithWork('topic', 2);
  repository.write('.git/info/attributes', 'Work-2* filter=broken\n');
  repository.git('config', 'filter.broken.smudge', 'false');
  repository.git('config', 'filter.broken.required', 'true');
  const story = await Story.open(repository);

  await story.press('c');
  expect(story.text).toContain('Work-1-on-topic.txt');
  expect(story.lines[0]).toContain('on main');
});

test("a pre-push hook's output is shown, also when it lets the push through", async () => {
  const { repository, server } = withPushedBranch('echo all 12 checks passed');
  const story = await Story.open(repository);

  await story.press('d', 'p', 'y', `yes${enter}`);
  expect(story.text).toMatch(/on origin: delete[^]*The pre-push hook said\n +all 12 checks passed/);
  expect(server.branches()).toEqual(['main']);
});

test('a hook that refuses names the key that skips it, and that key does', async () => {
  const { repository, server } = withPushedBranch('echo lint failed >&2; exit 1');
  const story = await Story.open(repository);

  await story.press('d', 'p', 'y', `yes${enter}`);
  expect(story.text).toMatch(/press s in the plan[^]*lint failed/);
  expect(server.branches()).toEqual(['a', 'main']);

  await story.press(escape, 'd', 'p', 'sy');
  expect(story.text).toContain('The pre-push hook will be skipped.');
  await story.press(`yes${enter}`);
  expect(server.branches()).toEqual(['main']);
});
