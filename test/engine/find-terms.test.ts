import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { completeTerm } from '../../src/engine/query/complete.ts';
import { EVERYTHING } from '../../src/engine/query/query.ts';
import { runQuery } from '../../src/load/query.ts';
import { RepoView } from '../../src/load/repo-view.ts';
import { BACKENDS, scratchFolder, TestRepository, withOrigin } from '../support/repository.ts';

let repository;

async function found(text, source = repository, backend?) {
  const repo = await RepoView.take(await source.open(backend));
  const refs = await runQuery(repo, { ...EVERYTHING, scope: 'branches', sort: ['name'], text });

  return refs.map(({ name }) => name.replace(/^refs\/(?:heads\/)?/, '')).join(' ');
}

function branch(name, message, files) {
  repository.git('switch', '-q', '-c', name, 'main');
  repository.commit(message, files);
  repository.git('switch', '-q', 'main');
}

beforeAll(() => {
  ({ repository } = withOrigin());
  repository.addRemote('fork');
  branch('ahead', 'Fix the Login form', { 'src/auth/form.ts': 'form\n' });
  branch('behind', 'Überall login\n\nThe body says zebra.', { 'docs/a b.md': 'a\n' });
  branch('forked', 'Add a table', { 'db/1.sql': 'table\n', 'src/authors.ts': 'x\n' });
  repository.git('branch', 'empty');
  repository.git('tag', '-m', 'Release notes', 'v1', 'forked');

  repository.git('push', '-q', 'origin', 'ahead~1:refs/heads/ahead', 'behind');
  repository.git('branch', '-u', 'origin/ahead', 'ahead');
  repository.git('branch', '-u', 'origin/behind', 'behind');
  repository.git('branch', 'docs', 'behind');
  repository.git('update-ref', 'refs/heads/behind', 'behind~1');
  repository.git('push', '-q', 'fork', 'forked');

  repository.commit('Move on', { 'src/auth/later.ts': 'later\n' });
  repository.git('push', '-q', 'origin', 'main');
  repository.git('worktree', 'add', '-q', join(scratchFolder(), 'linked'), 'docs');
});

test.each([
  ['subject:login', 'ahead docs'],
  ['subject:Login', 'ahead'],
  ['subject:"the login f"', 'ahead'],
  ['subject:überall', 'docs'],
  ['subject:zebra', ''],
  ['is:tag subject:notes', 'tags/v1'],
  ['is:behind', 'behind'],
  ['!is:behind', 'ahead docs empty forked main'],
  ['is:unpushed', 'ahead'],
  ['is:tag !is:unpushed', ''],
  ['is:worktree', 'docs'],
  ['!path:src', 'behind docs empty main'],
  ['path:"docs/a b.md"', 'docs'],
])('%s', async (text, names) => {
  expect(await found(text)).toBe(names);
});

test.each(['src/auth', 'src/auth/', './src', 'src/auth*', '*.sql', 'form.ts', '*/later.ts', '.'])(
  'path:%s finds what git diff finds',
  async (pathspec) => {
    const changes = (name) =>
      repository.git('diff', '--name-only', `main...${name}`, '--', pathspec);

    expect(await found(`path:${pathspec}`)).toBe(
      ['ahead', 'behind', 'docs', 'empty', 'forked', 'main'].filter(changes).join(' '),
    );
  },
);

test('id: takes either case, and finds a tag by its own id or its commit', async () => {
  expect(await found(`id:${repository.id('forked').slice(0, 8).toUpperCase()}`)).toBe('forked');
  expect(await found(`is:tag id:${repository.id('forked')}`)).toBe('tags/v1');
  expect(await found(`is:tag id:${repository.git('rev-parse', 'v1')}`)).toBe('tags/v1');
});

test.each([
  ['id:abc', 'first 4 digits'],
  ['id:main', 'not an id'],
  ['subject:', 'needs text'],
  ['path:', 'needs a file'],
  ['path:../x', 'from its top folder'],
  [`path:${'é'.repeat(3000)}`, 'at most'],
])('a wrong term is refused (%#)', async (text, reason) => {
  await expect(found(text)).rejects.toThrow(reason);
});

test.runIf(BACKENDS.length > 1)('the embedded backend refuses only path:', async () => {
  expect(await found('is:unpushed subject:fix', repository, 'isomorphic-git')).toBe('ahead');
  await expect(found('!path:src', repository, 'isomorphic-git')).rejects.toThrow('needs git');
});

test('the terms work in the --query of a listing and of a change', async () => {
  const listed = await repository.run(
    'list',
    '--format=%(refname)',
    '--query',
    'path:db is:branch',
  );
  const planned = await repository.run('delete', '--dry-run', '--json', '--query', 'is:unpushed');

  expect(listed.stdout).toBe('refs/heads/forked\n');
  expect(planned.stdout.match(/refs\/heads\/\w+/g)).toEqual(['refs/heads/ahead']);
});

test('ids, and paths folder by folder, are completed', async () => {
  const repo = await RepoView.take(await repository.open());
  await runQuery(repo, { ...EVERYTHING, text: 'path:s' });
  const complete = (text) => completeTerm(text, repo.snapshot, repo.allChangedPaths());
  const id = repository.id('ahead');

  expect(complete('path:s').completed).toBe('path:src/');
  expect(complete('path:src/').choices).toEqual(['src/auth/', 'src/authors.ts']);
  expect(complete(`id:${id.slice(0, 5)}`).completed).toBe(`id:${id.slice(0, 7)} `);
  expect(complete('is:unp').completed).toBe('is:unpushed ');
  expect(complete('sort:vi').completed).toBe('sort:visited ');
});

test('sort:visited follows the checkouts of every worktree, even within one second', async () => {
  const visited = TestRepository.create();
  const linked = join(scratchFolder(), 'linked');
  for (const name of ['a', 'b', 'c', 'never', 'there', 'was-there']) visited.git('branch', name);

  visited.git('switch', '-q', 'b');
  visited.time += 100;
  visited.git('worktree', 'add', '-q', linked, 'was-there');
  visited.git('-C', linked, 'switch', '-q', 'there');
  visited.time += 100;
  for (const name of ['a', 'c']) visited.git('switch', '-q', name);

  expect(await found('sort:visited', visited)).toBe('c a b there was-there main never');
  expect(await found('sort:-visited', visited)).toBe('main was-there there b a c never');
});
