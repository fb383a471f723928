import { expect } from 'vitest';
import { expectSound, historyOf } from './support.ts';

/** Checks that, after a full prune, each commit is reachable or comes back with some undo. */
export async function expectRestorable(repository, commits) {
  const unreachable = (ids) => {
    const reachable = new Set(repository.git('rev-list', '--all').split('\n'));

    return ids.filter((oid) => !reachable.has(oid));
  };

  repository.prune();

  for (const { id, refs } of await historyOf(repository)) {
    // A commit may lie below the tip that was deleted, as after a fast-forward.
    if (unreachable(refs.flatMap(({ from }) => from?.oid ?? [])).length === 0) continue;

    // Whatever has the old names now steps aside, as a user would be told to make it.
    const present = repository.refs('refs/heads', 'refs/archive');
    for (const [index, name] of present.filter((each) => each !== 'refs/heads/main').entries()) {
      repository.git('update-ref', `refs/aside/${id}/${index}`, name);
      repository.git('update-ref', '-d', name);
    }
    await repository.run('undo', String(id), '--yes');
  }

  expect(unreachable(commits)).toEqual([]);
  expectSound(repository);
}
