import { expect, test } from 'vitest';
import { TestRepository } from '../support/repository.ts';
import { createRefs, createRefToNothing, HAS_REF_FILES, writeGitFile } from './support.ts';

const COMMITS = 400;
const BRANCHES = 5200;

/** Many branches on packed commits that are mostly deltas, and a ref to every other kind of object. */
function crowdedRepository() {
  const repo = TestRepository.create();
  const filler = Array.from({ length: 200 }, (_, word) => word * 7919).join(' ');
  const commits = Array.from(
    { length: COMMITS },
    (_, index) =>
      `commit refs/heads/line\ncommitter A <a@example.com> ${index} +0000\ndata <<END\n${filler} ${index}\nEND\n`,
  );

  repo.git('fast-import', '--quiet', { input: commits.join('') });
  repo.git('tag', '-a', '-m', filler, 'annotated');
  repo.git('tag', '-a', '-m', filler, 'annotated-alike');
  repo.git('tag', 'tree', 'HEAD^{tree}');
  repo.git('repack', '-adfq');

  const ids = repo.git('rev-list', 'line').split('\n');
  const names = Array.from({ length: BRANCHES }, (_, index) => `refs/heads/b${10_000 + index}`);
  const lines = names.map((name, index) => `${ids[index % COMMITS]} ${name}\n`);

  if (HAS_REF_FILES) writeGitFile(repo, 'packed-refs', lines.join(''));
  else createRefs(repo, names, ids[0]);
  repo.commit('Loose');

  return { repo, ids };
}

async function leftToGit(repo, ids) {
  const { repository } = await repo.open('git');
  const many = Array.from({ length: BRANCHES }, (_, index) => ids[index % ids.length]);

  return new Set(await repository.usingGit('a test').withoutPackedCommits(many));
}

test('only objects that are not packed commits are left to git, and list prints what git does', async () => {
  const { repo, ids } = crowdedRepository();
  const others = ['main', 'annotated', 'annotated-alike', 'tree'].map((name) => repo.id(name));
  const bases = repo.git('cat-file', '--batch-check=%(deltabase)', { input: ids.join('\n') });
  expect(bases).toMatch(/[1-9a-f]/);
  expect(await leftToGit(repo, [...ids, ...others])).toEqual(new Set(others));

  for (const words of [[], ['--format=%(objecttype) %(objectsize)'], ['--sort=-objecttype']]) {
    const { stdout } = await repo.run('list', ...words);
    expect(stdout.trimEnd()).toBe(repo.git('for-each-ref', ...words));
  }

  const missing = createRefToNothing(repo, 'refs/tags/broken');
  expect((await repo.run('list')).stderr).toContain(`missing object ${missing}`);
});

test('a replace ref, which may change a type, leaves everything to git', async () => {
  const { repo, ids } = crowdedRepository();
  repo.git('replace', '-f', ids[0], repo.id('tree'));

  expect(await leftToGit(repo, ids)).toEqual(new Set(ids));
});
