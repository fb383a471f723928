// A clean-up of the server, from the Remotes tab.
import { expect, test } from 'vitest';
import { KEYS, Story } from '../support/story.ts';
import { teamServer } from '../support/team.ts';

const { enter, tab } = KEYS;

test("C proposes the server's landed branches, which go only after p and the word yes", async () => {
  const { repository, server } = teamServer();
  const story = await Story.open(repository, { columns: 100 });

  await story.press(tab, 'C');
  expect(story.text).toMatch(
    /Clean up this clone's view of origin: 2 branches[^]*origin\/squashed[^]*Left alone: stale[^]*origin\/unlanded/,
  );

  await story.press('p');
  expect(story.text).toContain('Clean up on origin: 2 branches landed');

  await story.press('y');
  expect(server.branches()).toHaveLength(4);

  await story.press(`yes${enter}`);
  expect([server.branches(), repository.branches()]).toEqual([
    ['main', 'unlanded'],
    ['main', 'merged'],
  ]);

  await story.press('u', 'y', `yes${enter}`);
  expect(server.branches()).toHaveLength(4);
});

test('a search that names another remote makes C mean that one', async () => {
  const { repository, server } = teamServer();
  repository.git('remote', 'add', '-f', 'upstream', server.path);
  const story = await Story.open(repository, { columns: 100 });

  await story.press(tab, `/upstream/*${enter}`, 'C');
  expect(story.text).toContain('view of upstream: 2');
  expect(story.text).not.toContain('origin/merged');
});
