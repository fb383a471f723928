// The cursor in a plan, and what a plan says about itself.
import { expect, test } from 'vitest';
import { partlyLanded } from '../support/partly-landed.ts';
import { TestRepository, withOrigin } from '../support/repository.ts';
import { KEYS, Story } from '../support/story.ts';

const { enter, escape } = KEYS;

function withRefs(...names) {
  const repository = TestRepository.create();
  const input = names.map((name) => `create refs/${name} main\n`).join('');
  repository.git('update-ref', '--stdin', { input });

  return repository;
}

async function planForBoth(repository) {
  const story = await Story.open(repository, { columns: 100 });
  await story.press(`/!main${enter}`, 'a', 'd');

  return story;
}

test("a row's evidence counts the plan's other deletes, and leads back to the plan", async () => {
  const repository = partlyLanded();
  const story = await planForBoth(repository);

  await story.press('f', `j${enter}`);
  expect(story.text).toMatch(/refs\/heads\/topic[^]*Try a parser +only here/);

  await story.press(enter);
  expect(story.text).toContain('+wasm');

  await story.press('y', escape, 'y', 'd', 'q');
  expect(story.text).toMatch(/At risk \(2\) +included[^]*▌ ! topic/);
  expect(repository.branches()).toHaveLength(3);

  await story.press('y');
  expect(repository.branches()).toEqual(['main']);
});

test('leaving a row out plans the rest again, and putting it back asks about risk anew', async () => {
  const repository = partlyLanded();
  const story = await planForBoth(repository);

  await story.press('f', 'j ');
  expect(story.text).toMatch(
    /Safe \(1\)\n.*lower +every commit is also in topic[^]*Left out \(1\)\n▌ · topic/,
  );

  await story.press(' ');
  expect(story.text).toMatch(/At risk \(2\) +skipped unless/);

  await story.press(' ', 'k ');
  expect(story.text).toContain('Left out (2)');

  await story.press('j ', 'y');
  expect(repository.branches()).toEqual(['main', 'topic']);
});

test('rows can be left out of a rename, a clean-up and an undo', async () => {
  const repository = withRefs('heads/a1', 'heads/a2', 'heads/a3');
  const story = await Story.open(repository);

  await story.press(`/a*${enter}`, 'a', 'r', `b*${enter}`, ' ', 'y');
  expect(repository.branches()).toEqual(['a1', 'b2', 'b3', 'main']);

  await story.press('C', ' ', 'y');
  expect(repository.branches()).toEqual(['a1', 'main']);

  await story.press('u', ' ', 'y');
  expect(repository.branches()).toEqual(['a1', 'b3', 'main']);
  expect(story.text).toMatch(/Undid part of .* choose 2 in the history/);

  await story.press('H');
  expect(story.text).toContain('partly undone');
});

test('a plan names the marks that are out of sight, and x leaves them out', async () => {
  const repository = withRefs('heads/old', 'tags/v1', 'tags/v2');
  const story = await Story.open(repository);

  await story.press(`/'old${enter}`, ' ', escape, KEYS.tab, KEYS.tab, 'a', `/v2*${enter}`, 'd');
  expect(story.text).toContain('1 mark is from other tabs: old');
  expect(story.text).toContain('1 mark is hidden by the query: v1');

  await story.press('x');
  expect(story.text).not.toContain('mark is');

  await story.press('y');
  expect(repository.refs()).toEqual(['refs/heads/main', 'refs/heads/old', 'refs/tags/v1']);
});

test('a tracking ref that is left out is not said to stay if a push takes it', async () => {
  const { repository } = withOrigin();
  repository.git('branch', 'done');
  repository.git('push', '-q', '-u', 'origin', 'done');
  const story = await Story.open(repository);

  await story.press(`/'done${enter}`, 'a', KEYS.tab, 'a', 'd', 'j ');
  expect(story.text).toMatch(/origin\/done +stays as it is/);

  await story.press('p');
  expect(story.text).toMatch(/origin\/done +goes even so/);
});

test('a row that is taller than the panel can be read to its end', async () => {
  const story = await Story.open(partlyLanded(), { columns: 24, rows: 10 });
  await story.press(`/'topic${enter}`, 'd');
  expect(story.text).not.toContain('nowhere else');

  await story.press('jjjjj');
  expect(story.text).toContain('nowhere else');
});

test("a plan's counts are whole on a narrow terminal", async () => {
  const repository = partlyLanded();
  repository.git('branch', 'done');
  const story = await Story.open(repository, { columns: 40, rows: 12 });

  await story.press('a', 'd');
  expect(story.lines.slice(1, 3)).toEqual([
    ' Delete 4 branches',
    ' 1 safe · 2 at risk · 1 blocked',
  ]);

  await story.press('G');
  expect(story.text).toMatch(/▌ ✓ done/);
});

test('a plan counts what a partly landed branch would lose as the preview does', async () => {
  const repository = partlyLanded();
  repository.git('branch', '-D', 'lower');
  const story = await planForBoth(repository);
  expect(story.text).toContain('1 of 3 commits landed; of the rest, 2 exist nowhere else');

  await story.press(enter);
  expect(story.text).toContain('Of the rest, 2 exist nowhere else');
  expect((await repository.run('status')).stdout).toContain('Landed or not, 3 commits exist');
});

test('a plan cuts long names around the word that tells them apart', async () => {
  const nameWith = (word) =>
    `heads/dependabot/npm_and_yarn/packages/frontend/${word}/security-update-of-all-the-transitive-dependencies-of-the-workspace`;
  const story = await Story.open(withRefs(nameWith('lodash'), nameWith('webpack')), {
    columns: 80,
  });
  await story.press(`/dependabot/*${enter}`, 'a', 'd');

  expect(story.text).toMatch(/Delete 2 branches[^]*✓ dep.*lodash.*…[^]*✓ dep.*webpack.*…/);
});
