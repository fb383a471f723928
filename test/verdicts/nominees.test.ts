import { expect, test } from 'vitest';
import { Needs } from '../../src/engine/query/filter.ts';
import { RepoView } from '../../src/load/repo-view.ts';
import { lookUp } from '../../src/model/snapshot.ts';
import { Project, verdictOf } from './support.ts';

test('a nominated commit is proven like any other, and a wrong one changes nothing', async () => {
  const project = Project.start();
  project.on('topic', () => project.edit('a', { 10: 'topic' }));
  project.on('open', () => project.edit('a', { 15: 'open' }));
  for (const line of [20, 22, 24]) project.edit('a', { [line]: 'base' });
  // The search misses this squash: it does more than the branch, and three edits came before it.
  project.git('cherry-pick', '-n', 'topic');
  project.edit('a', { 35: 'more' });

  const repo = await RepoView.take(await project.open());
  const [topic, open] = ['topic', 'open'].map((name) =>
    lookUp(repo.snapshot, `refs/heads/${name}`),
  );
  const verdictWith = async (ref, landing) => {
    repo.nominateLanding(ref.oid, landing);
    await repo.load([ref], Needs.verdicts);

    return repo.verdictOf(ref);
  };
  const squash = project.id('main');

  for (const wrong of [project.id('main~1'), topic.oid, '1'.repeat(squash.length)]) {
    expect(await verdictWith(topic, wrong)).toMatchObject({ kind: 'unmerged' });
  }
  expect(await verdictWith(open, squash)).toMatchObject({ kind: 'unmerged' });
  expect(await verdictWith(topic, squash)).toMatchObject({ kind: 'squashed', landedAs: squash });
});

test('a partial verdict names the commits that landed', async () => {
  const project = Project.start();
  project.on('topic', () => {
    project.edit('a', { 10: 'open' });
    project.edit('b', { 10: 'picked' });
  });
  project.git('cherry-pick', 'topic');

  expect(await verdictOf(project)).toMatchObject({
    kind: 'partial',
    landedIds: [project.id('topic')],
  });
});
