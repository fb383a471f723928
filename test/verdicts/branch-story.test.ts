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
    mergeBase: project.id('topic~1^2'),
    commits: ['topic', 'topic~1', 'topic~2'].map((commit) => project.id(commit)),
    firstCommitTime: timeOf('topic~2'),
    lastCommitTime: timeOf('topic'),
  });
});

test('a branch with no commits of its own, and one with no fork', async () => {
  const project = Project.start();
  project.git('branch', 'topic');
  project.git('switch', '-q', '--orphan', 'orphan');
  project.commit('Orphan');

  expect(await storyOf(project)).toMatchObject({
    forkedAt: project.id('main'),
    commits: [],
  });
  expect(await storyOf(project, 'orphan')).toMatchObject({
    forkedAt: null,
    mergeBase: null,
    commits: [project.id('orphan')],
  });
});
