import { expect, test, vi } from 'vitest';
import { formatRef, parseFormat } from '../../src/engine/format/index.ts';
import { RepoReader } from '../../src/load/repo-reader.ts';
import { RepoView } from '../../src/load/repo-view.ts';
import { withOrigin } from '../support/repository.ts';

const TEXT = '%(HEAD) %(refname:short) %(upstream:short) %(upstream:track) %(worktreepath)';
const READS = ['readConfig', 'readWorktrees', 'readRootRefs', 'readRefs', 'readNamedRefs'];

function watchReads({ repository }) {
  const spies = READS.map((name) => [name, vi.spyOn(repository, name)]);

  return () => spies.flatMap(([name, spy]) => spy.mock.calls.map(() => name));
}

test("a view gives git's fields from its snapshot, and reads none of it again", async () => {
  const { repository } = withOrigin();
  repository.commit('Ahead');
  repository.git('tag', 'main');
  const repo = await RepoView.take(await repository.open());
  const reads = watchReads(repo.session);
  const format = parseFormat(TEXT);

  const facts = await repo.loadFields(repo.snapshot.refs, format.fields);
  expect(repo.snapshot.refs.map((ref) => formatRef(format, ref, facts)).join('\n')).toBe(
    repository.git('for-each-ref', `--format=${TEXT}`),
  );
  expect(reads()).toEqual([]);
});

test('without a snapshot, fields read only what they need, and that once', async () => {
  const { repository } = withOrigin();
  const reader = new RepoReader(await repository.open());
  const reads = watchReads(reader.session);
  const refs = [{ name: 'refs/heads/main', oid: repository.id('main') }];

  await reader.loadFields(refs, parseFormat('%(refname) %(subject)').fields);
  expect(reads()).toEqual([]);

  await reader.loadFields(refs, parseFormat('%(upstream)').fields);
  await reader.loadFields(refs, parseFormat('%(push)').fields);
  expect(reads()).toEqual(['readConfig']);
});
