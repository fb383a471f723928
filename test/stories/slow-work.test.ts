import { expect, test } from 'vitest';
import { installHook, TestRepository, withOrigin } from '../support/repository.ts';
import { KEYS, Story } from '../support/story.ts';

const { enter, escape } = KEYS;

/** Makes every change of refs outlast the moment for which keys wait anyway. */
function slowDown(repository, ending = 'exit 0') {
  installHook(
    repository,
    'reference-transaction',
    `[ "$1" = prepared ] || exit 0\nsleep 0.6\n${ending}`,
  );
}

async function withPlanToDelete(repository = TestRepository.create()) {
  for (const name of ['a', 'b']) repository.git('branch', name);
  const story = await Story.open(repository);
  await story.press('d');

  return { repository, story };
}

test('keys typed during a slow change act after it, in their order', async () => {
  const { repository, story } = await withPlanToDelete();
  slowDown(repository);

  await story.press(`y/b${enter}q`);
  expect([story.names, story.ending]).toEqual([['b'], { reason: 'quit' }]);
  expect(repository.branches()).toEqual(['b', 'main']);
});

test('keys typed during a change that fails are dropped, so that the failure is seen', async () => {
  const { repository, story } = await withPlanToDelete();
  slowDown(repository, 'echo not today >&2; exit 1');

  await story.press('yq');
  expect([story.text, story.ending]).toEqual([expect.stringContaining('not today'), null]);
});

test('keys typed during a push do not close the list of what it refused', async () => {
  const { repository, server } = withOrigin();
  repository.git('branch', 'a');
  repository.git('push', '-q', '-u', 'origin', 'a');
  installHook(server, 'pre-receive', 'exit 1');
  const story = await Story.open(repository);

  await story.press('d', 'p', 'y', `yes${enter}qq`);
  expect([story.text, story.ending]).toEqual([expect.stringMatching(/× a +failed/), null]);
});

async function escapeAt(story, step) {
  story.send('y');
  await story.until(() => story.text.includes(step), { settles: false });
  const hint = story.lines.at(-1);
  await story.press(escape);

  return hint;
}

test.each(['Checking the plan again', 'Writing the journal'])(
  'Esc during "%s" leaves refs and history as they were',
  async (step) => {
    const { repository, story } = await withPlanToDelete();
    const before = repository.state();

    expect(await escapeAt(story, step)).toContain('esc cancel');
    expect(story.text).toContain('Cancelled. Nothing was changed.');
    expect(repository.state()).toEqual(before);
    expect((await repository.run('history', '--json')).json()).toEqual([]);
  },
);

test('once refs move, Esc is no longer offered, and the change runs to its end', async () => {
  const { repository, story } = await withPlanToDelete();

  expect(await escapeAt(story, 'Changing')).toBe(' Changing 1 branch…');
  expect(repository.branches()).toEqual(['b', 'main']);
});

test('Esc ends the wait for another refs-tui', async () => {
  const { repository, story } = await withPlanToDelete();
  repository.write('.git/refs-tui/lock-1-1-1@another-host', '');

  await escapeAt(story, 'Checking the plan again');
  expect(story.text).toContain('Cancelled. Nothing was changed.');
  expect(repository.branches()).toEqual(['a', 'b', 'main']);
});
