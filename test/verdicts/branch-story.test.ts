import { expect, test } from 'vitest';
import { loadBranchStory } from '../../src/verdicts/branch-story.ts';
import { Project, verdictOf } from './support.ts';

async function storyOf(project, branch = 'topic') {
  const verdict = await verdictOf(project, branch);

  return loadBranchStory(await project.open(), project.id(branch), [project.id('main')], verdict);
}

test.each(['open', 'merged'])('the story of a branch that is %s', async (state) => {
  const project = Project.start();
  const forkedAt = project.id('main');
  const timeOf = (commit) => Number(project.git('log', '-1', '--format=%ct', commit));

  project.on('topic', () => project.edit('a', { 10: 'one', 20: 'two' }));
  project.commit('Elsewhere');
  project.on('topic', () => {
    project.git('merge', '-m', 'Catch up', 'main');
    project.git('mv', 'b', 'c\td');
    project.commit('More', { image: '\0' });
  });
  if (state === 'merged') project.git('merge', '--no-ff', '-m', 'Merge', 'topic');
  project.commit('Later');

  expect(await storyOf(project)).toEqual({
    forkedAt,
    ownCommits: 3,
    firstCommitTime: timeOf('topic~2'),
    lastCommitTime: timeOf('topic'),
    diffstat: [
      { path: 'a', renamedFrom: null, added: 2, removed: 2, binary: false },
      { path: 'c\td', renamedFrom: 'b', added: 0, removed: 0, binary: false },
      { path: 'image', renamedFrom: null, added: 0, removed: 0, binary: true },
    ],
  });
});

test('a branch with no commits of its own, and one with no fork', async () => {
  const project = Project.start();
  project.git('branch', 'topic');
  project.git('switch', '-q', '--orphan', 'orphan');
  project.commit('Orphan');

  expect(await storyOf(project)).toMatchObject({
    forkedAt: project.id('main'),
    ownCommits: 0,
    diffstat: [],
  });
  expect(await storyOf(project, 'orphan')).toMatchObject({
    forkedAt: null,
    ownCommits: 1,
    diffstat: null,
  });
});
