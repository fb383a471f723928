import { expect, test } from 'vitest';
import { BACKENDS, TestRepository } from '../support/repository.ts';
import { KEYS, Story } from '../support/story.ts';

const { enter, escape, tab, clearLine } = KEYS;
const TO_LOST = tab.repeat(3);

function withLost(...names) {
  const repository = TestRepository.create();
  const tips = names.map((name) => repository.branchWithWork(name, 2));
  repository.git('branch', '-D', ...names);

  return { repository, tips };
}

test('a deleted branch has its verdict, preview and fate, and r brings it back', async () => {
  const { repository, tips } = withLost('topic');
  const story = await Story.open(repository, { columns: 160, preview: true });

  await story.press(TO_LOST);
  expect(story.text).toMatch(/topic +\d unique/);
  expect(story.text).toMatch(/Work 1 on topic +only here/);
  expect(story.text).toMatch(/Git may\s[^]*prune/);
  expect(story.text).toContain('r recover');

  await story.press('r', 'y');
  expect([repository.id('topic'), story.names]).toEqual([tips[0], []]);
  await story.press('u', 'f', 'y');
  expect(story.names).toEqual(['topic']);
});

test('n brings it back under a name that is checked while typing, also from its details', async () => {
  const { repository, tips } = withLost('topic');
  const story = await Story.open(repository, { columns: 80 });

  await story.press(TO_LOST);
  expect(story.lines.at(-1)).toContain('r recover  n recover as');
  await story.press(enter);
  expect(story.text).toContain('Work 1 on topic');
  expect(story.lines.at(-1)).toContain('r recover  n recover as');
  await story.press('n');
  expect(story.text).toContain('topic‸');
  await story.press(`${clearLine}main`);
  expect(story.text).toContain('main already exists');
  await story.press(`2${enter}`, 'y');
  expect(repository.id('main2')).toBe(tips[0]);
});

test('what has landed or was amended shows only when asked for', async () => {
  const { repository, tips } = withLost('landed', 'wanted');
  repository.git('merge', '--squash', tips[0]);
  repository.commit('Land it');
  repository.git('commit', '--amend', '-m', 'Land the work');
  const story = await Story.open(repository);

  await story.press(TO_LOST);
  expect(story.names).toEqual(['wanted']);
  expect(story.text).toContain('2 hidden (x shows)');
  await story.press('x');
  expect(story.text).toMatch(/main \w{7} +rewritten[^]*landed +squashed/);
});

test('rows are searched and marked, and marks never cross between it and the refs', async () => {
  const { repository } = withLost('fix/a', 'fix/b', 'other');
  repository.git('branch', 'kept');
  const story = await Story.open(repository);

  await story.press(`/kept${enter}`, ' ', escape, TO_LOST, 'd');
  expect(story.text).toContain('The Lost tab has r (recover) and n (recover as).');
  await story.press(`/fix/*${enter}`, 'a', 'r');
  expect(story.text).toContain('Recover 2 branches');
  await story.press(escape, escape, tab);
  expect(story.marks).toEqual(['kept']);
});

test('what only the journal keeps has its preview, and comes back', async () => {
  const repository = TestRepository.create();
  const oid = repository.branchWithWork('topic');
  await repository.run('delete', 'topic', '--force', '--yes');
  repository.prune();
  const story = await Story.open(repository, { columns: 160, preview: true });

  await story.press(TO_LOST);
  expect(story.text).toMatch(/topic +\d unique[^]*Work-1-on-topic\.txt/);
  expect(repository.tryGit(['cat-file', '-e', oid]).status).not.toBe(0);
  await story.press('r', 'y');
  expect(repository.git('show', 'topic:Work-1-on-topic.txt')).toBe('Work 1 on topic');
});

test('the tab says when it is empty, and is not there for picking', async () => {
  const repository = TestRepository.create();
  const story = await Story.open(repository);

  await story.press(TO_LOST);
  expect(story.text).toContain('Nothing is lost that git still has.');
  expect((await Story.open(repository, { purpose: 'pick' })).lines[0]).not.toContain('Lost');
});

test.runIf(BACKENDS.length > 1)('the embedded backend refuses by name', async () => {
  const story = await Story.open(TestRepository.create(), { backend: 'isomorphic-git' });

  await story.press(TO_LOST);
  expect(story.text).toContain('Finding lost work needs git');
});
