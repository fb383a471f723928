import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Project, text, verdictOf } from './support.ts';

function withTopic() {
  const project = Project.start();
  project.on('topic', () => {
    project.edit('a', { 10: 'first' });
    project.edit('b', { 20: 'second' });
  });

  return project;
}

async function expectSquashed(project, landedAs, branch = 'topic') {
  expect(await verdictOf(project, branch)).toMatchObject({ kind: 'squashed', landedAs });
}

test('a merged branch landed as the first-parent commit that brought it in', async () => {
  const project = withTopic();
  project.on('develop', () => project.git('merge', '--no-ff', '-m', 'Inner', 'topic'));
  project.git('merge', '--no-ff', '-m', 'Outer', 'develop');
  const landedAs = project.id('main');
  project.commit('Later');

  expect(await verdictOf(project)).toEqual({
    kind: 'merged',
    landedAs,
    commits: 0,
    landedCommits: 0,
  });
});

test('a new branch is merged, as its own tip', async () => {
  const project = Project.start();
  project.git('branch', 'topic');
  project.commit('Later');

  expect(await verdictOf(project)).toMatchObject({ kind: 'merged', landedAs: project.id('topic') });
});

test('squashed after the base changed a nearby line, which then changed the same line', async () => {
  const project = withTopic();
  project.edit('a', { 12: 'nearby' });
  project.edit('b', { 18: 'nearby' });
  const landedAs = project.squash('topic');
  project.edit('a', { 10: 'changed again' });

  expect(await verdictOf(project)).toEqual({
    kind: 'squashed',
    landedAs,
    commits: 2,
    landedCommits: 2,
  });
});

test('a squash is found among many edits of a busy file', async () => {
  const project = Project.start();
  project.on('topic', () => project.edit('a', { 30: 'topic' }));
  for (let count = 0; count < 12; count++) project.edit('a', { 5: `edit ${count}` });

  await expectSquashed(project, project.squash('topic'));
});

test('stacked branches, squashed one after the other with the base moving between', async () => {
  const project = withTopic();
  project.on('upper', () => project.edit('a', { 30: 'upper' }), 'topic');
  const lower = project.squash('topic');
  project.edit('a', { 10: 'changed again' });
  project.git('cherry-pick', '-n', 'upper');
  const upper = project.commit('Squash upper', {});

  await expectSquashed(project, lower);
  await expectSquashed(project, upper, 'upper');
});

test('a branch that resolved a conflict with the base before its squash', async () => {
  const project = withTopic();
  project.edit('a', { 10: 'rival' });
  project.on('topic', () => {
    project.tryGit(['merge', 'main']);
    project.commit('Resolve', { a: text({ 10: 'both' }) });
  });
  project.edit('a', { 35: 'elsewhere' });

  await expectSquashed(project, project.squash('topic'));
});

test('a branch that only merged the base after its squash', async () => {
  const project = withTopic();
  const landedAs = project.squash('topic');
  project.commit('Later');
  project.on('topic', () => project.git('merge', '-m', 'Catch up', 'main'));

  await expectSquashed(project, landedAs);
});

test('a squash that holds more than the branch', async () => {
  const project = withTopic();
  const landedAs = project.squash('topic', () => {
    project.write('a', text({ 10: 'first', 30: 'suggested' }));
    project.write('b', text({ 0: 'b', 20: 'second', 30: 'suggested' }));
  });

  await expectSquashed(project, landedAs);
});

test('a branch that reverted a commit of its own before the squash', async () => {
  const project = withTopic();
  project.on('topic', () => project.git('revert', '--no-edit', 'HEAD'));

  await expectSquashed(project, project.squash('topic'));
});

test('work that landed and was reverted is still in the history of the base', async () => {
  const project = withTopic();
  const landedAs = project.squash('topic');
  project.git('revert', '--no-edit', 'HEAD');

  await expectSquashed(project, landedAs);
});

test('the branch renames a file that the base edits, and the reverse', async () => {
  const project = Project.start();
  project.on('topic', () => {
    project.git('mv', 'a', 'moved by topic');
    project.edit('b', { 20: 'topic' });
  });
  project.edit('a', { 5: 'base' });
  project.git('mv', 'b', 'moved by base');
  project.edit('moved by base', { 5: 'base' });

  await expectSquashed(project, project.squash('topic'));
});

test('one of many files that the base renamed and edited at once', async () => {
  const names = ['Alpha', 'Beta', 'Gamma', 'Delta', 'Omega', 'Zeta'];
  const filesOf = (pathOf, replaced) =>
    Object.fromEntries(
      names.map((name) => [pathOf(name), text(replaced).replaceAll('line', name)]),
    );
  const project = Project.start(filesOf((name) => `${name}View`));
  project.on('topic', () => project.edit('ZetaView', { 20: 'topic' }));
  project.git('rm', '*View');
  project.commit(
    'Rename',
    filesOf((name) => `${name}-view`, { 0: 'import' }),
  );

  await expectSquashed(project, project.squash('topic'));
});

test('a branch with a fix that also landed ahead of it', async () => {
  const project = Project.start();
  project.on('topic', () =>
    project.commit('Both', { a: text({ 10: 'topic' }), b: text({ 0: 'b', 5: 'fix' }) }),
  );
  project.edit('b', { 5: 'fix' });
  project.edit('a', { 30: 'base' });

  await expectSquashed(project, project.squash('topic'));
});

test('an edit of a very large file that the base keeps editing', async () => {
  const project = Project.start({ lock: text() + `${'x'.repeat(99)}\n`.repeat(32_000) });
  project.on('topic', () => project.edit('lock', { 30: 'a longer line' }));
  for (const line of [0, 2, 4, 6, 8, 10, 12]) project.edit('lock', { [line]: 'base' });

  await expectSquashed(project, project.squash('topic'));
});

test('deletions, modes, binary files, submodules and odd names', async () => {
  const project = Project.start();
  project.on('topic', () => {
    project.git('rm', 'a');
    chmodSync(join(project.path, 'b'), 0o755);
    project.commit('Many', { image: '\0\x01', ':new\nline "é"': 'odd\n' });
    project.git('update-index', '--add', '--cacheinfo', `160000,${project.id('main')},module`);
    project.git('commit', '-m', 'Add a submodule');
  });
  project.edit('b', { 5: 'base' });

  await expectSquashed(project, project.squash('topic'));
});

test.each(['directly', 'by a merge commit'])(
  'a branch that was rebased and landed %s',
  async (how) => {
    const project = withTopic();
    project.edit('a', { 12: 'nearby' });
    project.on('copy', () => {
      project.git('cherry-pick', 'topic~1');
      project.edit('a', { 10: 'changed between' });
      project.git('cherry-pick', 'topic');
    });
    project.git('merge', how === 'directly' ? '--ff' : '--no-ff', '-m', 'Merge', 'copy');

    expect(await verdictOf(project)).toMatchObject({
      kind: 'rebased',
      landedAs: project.id('copy'),
    });
  },
);

test('a rebase that dropped a merge from the base', async () => {
  const project = withTopic();
  project.commit('Elsewhere');
  project.on('topic', () => project.git('merge', '-m', 'Catch up', 'main'));
  project.git('cherry-pick', 'topic~2', 'topic~1');

  expect(await verdictOf(project)).toMatchObject({ kind: 'rebased', commits: 3, landedCommits: 3 });
});

test('landing in the upstream of the base counts', async () => {
  const project = withTopic();
  project.on('upstream', () => project.squash('topic'));
  project.commit('Local only');

  expect(await verdictOf(project)).toMatchObject({ kind: 'unmerged' });
  expect(await verdictOf(project, 'topic', { bases: ['main', 'upstream'] })).toMatchObject({
    kind: 'squashed',
    landedAs: project.id('upstream'),
  });
});
