import { expect } from 'vitest';
import { expectSound, historyOf } from './support.ts';

/** Checks that, after a full prune, each commit is reachable or comes back with some undo. */
export async function expectRestorable(repository, commits) {
  const lost = () => {
    const reachable = new Set(repository.git('rev-list', '--all').split('\n'));

    return commits.filter((oid) => !reachable.has(oid));
  };

  repository.prune();

  for (const { id, refs } of await historyOf(repository)) {
    const missing = lost();
    const wanted = refs.filter(({ from }) => missing.includes(from?.oid));
    if (wanted.length === 0) continue;

    // Whatever has the old names now steps aside, as a user would be told to make it.
    const present = repository.refs('refs/heads', 'refs/archive');
    for (const [index, name] of present.filter((each) => each !== 'refs/heads/main').entries()) {
      repository.git('update-ref', `refs/aside/${id}/${index}`, name);
      repository.git('update-ref', '-d', name);
    }
    await repository.run('undo', String(id), '--yes');
  }

  expect(lost()).toEqual([]);
  expectSound(repository);
}
