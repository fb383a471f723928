import { expect, test } from 'vitest';
import { RepoView } from '../../src/load/repo-view.ts';
import { TestRepository } from '../support/repository.ts';

test('a complete snapshot has every ref in the order of names, and a partial one only the usual kinds', async () => {
  const repository = TestRepository.create();
  for (const name of ['archive/a', 'heads-old/a', 'notes/a', 'remotes/o/a', 'stash', 'tags/a', 'z'])
    repository.git('update-ref', `refs/${name}`, 'HEAD');
  const session = await repository.open();
  const names = async (options) =>
    (await RepoView.take(session, options)).snapshot.refs.map(({ name }) => name);

  expect(await names({ isComplete: false })).toEqual([
    'refs/heads/main',
    'refs/remotes/o/a',
    'refs/tags/a',
  ]);
  expect(await names()).toEqual(repository.refs());
});
