// The worked examples of docs/verdicts.md, under their headings there.
import { expect, test } from 'vitest';
import { Project, text, verdictOf } from './support.ts';

async function summaryOf(project, branch = 'topic') {
  const { kind, landedCommits, commits } = await verdictOf(project, branch);

  return `${kind} ${landedCommits}/${commits}`;
}

test('a revert counts on the branch, and not on the base', async () => {
  const project = Project.start();
  project.on('topic', () => {
    project.edit('a', { 10: 'A' });
    project.edit('a', { 30: 'B' });
  });
  project.edit('a', { 20: 'M' });
  const squash = project.squash('topic');
  project.git('revert', '--no-edit', 'HEAD');

  expect(await verdictOf(project)).toMatchObject({ kind: 'squashed', landedAs: squash });

  project.on('topic', () => project.git('revert', '--no-edit', 'HEAD'));

  expect(await summaryOf(project)).toBe('partial 2/3');
});

test('a moved line is not a removed line', async () => {
  const project = Project.start();
  const without = text().replace('line 10\n', '');
  project.on('topic', () => project.commit('Remove a line', { a: without }));
  project.commit('Move it', { a: `${without}line 10\n` });

  expect(project.git('merge-tree', 'main', 'topic')).toBe(project.id('main^{tree}'));
  expect(await summaryOf(project)).toBe('unmerged 0/1');
});

test.each([
  ['mv b c', 'unmerged 0/1'],
  ['rm b', 'squashed 1/1'],
])('a renamed file is not a deleted file: git %s', async (command, summary) => {
  const project = Project.start();
  project.on('topic', () => {
    project.git('rm', 'b');
    project.commit('Delete b', {});
  });
  project.git(...command.split(' '));
  project.commit('Tidy', {});

  expect(await summaryOf(project)).toBe(summary);
});

test.each([
  ['cherry-pick', (project) => project.git('cherry-pick', 'topic'), 'partial 1/3'],
  ['squash', (project) => project.squash('topic'), 'squashed 3/3'],
])('commits that cancel out land only with a squash: %s', async (_, land, summary) => {
  const project = Project.start();
  project.on('topic', () => {
    project.edit('a', { 10: 'A' });
    project.git('revert', '--no-edit', 'HEAD');
    project.edit('b', { 5: 'B' });
  });
  land(project);

  expect(await summaryOf(project)).toBe(summary);
});

test('a stack lands in a series', async () => {
  const project = Project.start();
  const editTwice = (file) => [10, 30].forEach((line) => project.edit(file, { [line]: 'new' }));
  project.on('lower', () => editTwice('a'));
  project.on('upper', () => editTwice('b'), 'lower');
  project.squash('lower');

  expect(await summaryOf(project, 'upper')).toBe('partial 2/4');

  const last = project.squash('upper');

  expect(await verdictOf(project, 'upper')).toMatchObject({ kind: 'squashed', landedAs: last });
});
