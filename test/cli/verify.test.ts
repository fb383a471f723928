import { readdirSync, rmSync, truncateSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { findProblems } from '../../src/load/verify.ts';
import {
  addWorktree,
  canUse,
  createRefToNothing,
  filesOf,
  HAS_REF_FILES,
  ID_LENGTH,
  removeObject,
  writeGitFile,
} from '../repo/support.ts';
import { gitIsAtLeast, TestRepository } from '../support/repository.ts';

async function findings(repo, ...options) {
  const problems = (await repo.run(...options, 'verify', '--json')).json();

  return problems.map(({ severity, kind, ref, path }) => `${severity} ${kind} ${ref ?? path}`);
}

function leaveOldFile(repo, name) {
  utimesSync(writeGitFile(repo, name, ''), 1, 1);
}

test('finds nothing in a healthy repository, busy or new, and writes nothing', async () => {
  const repo = TestRepository.create();
  repo.git('tag', '-am', 'Tree', 'tree', 'HEAD^{tree}');
  repo.git('pack-refs', '--all');
  repo.commit('Two');
  addWorktree(repo, 'side');
  repo.tryGit(['rebase', '--exec', 'false', 'HEAD~']);
  writeGitFile(repo, 'FETCH_HEAD', '');
  writeGitFile(repo, 'COMMIT_EDITMSG', `${repo.id('HEAD')}\n`);
  const before = filesOf(repo);

  expect(await repo.run('verify', '--strict')).toMatchObject({
    code: 0,
    stdout: 'Checked 5 refs: no problems.\n',
    stderr: '',
  });
  expect(filesOf(repo)).toEqual(before);
  expect(await findings(TestRepository.create({ empty: true }))).toEqual([]);
});

test('fails for errors, and for warnings only with --strict', async () => {
  const repo = TestRepository.create();
  repo.git('symbolic-ref', 'refs/remotes/origin/HEAD', 'refs/remotes/origin/gone');

  expect((await repo.run('verify')).code).toBe(0);
  expect((await repo.run('verify', '--strict')).code).toBe(1);

  const oid = createRefToNothing(repo, 'refs/heads/lost');

  expect(await repo.run('verify')).toMatchObject({
    code: 1,
    stdout: [
      `error: refs/heads/lost points at the missing object ${oid} [missing-object]`,
      'warning: refs/remotes/origin/HEAD points at refs/remotes/origin/gone, which does not exist [dangling-symref]',
      'Checked 4 refs: 1 error, 1 warning.\n',
    ].join('\n'),
  });
});

test('keeps --verbose apart from the JSON', async () => {
  const result = await TestRepository.create().run('verify', '--verbose', '--json');

  expect(result.json()).toEqual([]);
  expect(result.stderr).toContain('Checked refs/heads/main\n');
  expect(result.stderr).toContain(`${gitIsAtLeast(2, 47) ? 'Ran' : 'Skipped'} git refs verify`);
});

test('follows a tag to a missing object, but lets ORIG_HEAD lose its own', async () => {
  const repo = TestRepository.create();
  const oid = repo.git('commit-tree', '-m', 'Doomed', 'HEAD^{tree}');
  repo.git('tag', '-am', 'Hollow', 'hollow', oid);
  repo.git('update-ref', 'ORIG_HEAD', oid);
  removeObject(repo, oid);

  expect(await findings(repo)).toEqual(['error missing-object refs/tags/hollow']);
});

test('finds stray refs', async () => {
  const repo = TestRepository.create();
  for (const name of ['foo/bar', 'topic']) repo.git('update-ref', name, 'HEAD');

  expect(await findings(repo)).toEqual(['warning stray-ref foo/bar', 'warning stray-ref topic']);
});

test('finds stale locks, but not one that goes away by itself', async () => {
  const repo = TestRepository.create();
  const stale = HAS_REF_FILES ? 'packed-refs.lock' : 'reftable/tables.list.lock';
  leaveOldFile(repo, stale);
  const session = await repo.open();
  const passing = writeGitFile(repo, 'config.lock', '');
  utimesSync(passing, new Date('2100'), new Date('2100'));

  const [problems] = await Promise.all([
    findProblems(session),
    sleep(300).then(() => rmSync(passing)),
  ]);

  expect(problems).toMatchObject([{ severity: 'warning', kind: 'stale-lock', path: stale }]);
});

test('stops when it is cancelled', async () => {
  const session = await TestRepository.create().open();

  await expect(findProblems(session, { signal: AbortSignal.abort() })).rejects.toMatchObject({
    name: 'AbortError',
  });
});

describe.runIf(HAS_REF_FILES)('in the files format', () => {
  test.each(['git', 'isomorphic-git'].filter(canUse))(
    'reports each broken ref once, with the %s backend',
    async (backend) => {
      const repo = TestRepository.create();
      repo.git('branch', 'both/below');
      repo.git('pack-refs', '--all');
      const files = {
        '.hidden': repo.id('HEAD'),
        'a\x1b[31m': repo.id('HEAD'),
        astray: 'ref: refs/heads/a..b',
        both: repo.id('HEAD'),
        junk: 'junk',
        loop: 'ref: refs/heads/loop',
        tree: repo.id('HEAD^{tree}'),
        zero: '0'.repeat(ID_LENGTH),
      };
      for (const [name, text] of Object.entries(files)) {
        writeGitFile(repo, `refs/heads/${name}`, `${text}\n`);
      }
      leaveOldFile(repo, 'refs/heads/main.lock');

      expect(await findings(repo, '--backend', backend)).toEqual([
        'error bad-name refs/heads/a\x1b[31m',
        'error bad-target refs/heads/astray',
        'error name-conflict refs/heads/both',
        'error bad-content refs/heads/junk',
        'error not-a-commit refs/heads/tree',
        'error bad-content refs/heads/zero',
        'error bad-name refs/heads/.hidden',
        'warning dangling-symref refs/heads/loop',
        'warning stale-lock refs/heads/main',
      ]);
      expect((await repo.run('--backend', backend, 'verify')).stdout).not.toContain('\x1b');
    },
  );

  test.each([
    ['SORTED@ refs/b\n@ refs/a\n', 'error packed-refs-unsorted packed-refs'],
    ['@ refs/b\n@ refs/a\n', 'warning packed-refs-unsorted packed-refs'],
    ['SORTED@ refs/a\n@ refs/a\n', 'error packed-refs-unsorted packed-refs'],
    ['SORTED@ refs/a\n@ refs/b', 'error packed-refs-malformed packed-refs'],
    ['^@\n@ refs/a\n', 'error packed-refs-malformed packed-refs'],
    ['# nonsense\n', 'error packed-refs-malformed packed-refs'],
    ['SORTED@ refs/a..b\n', 'error bad-name refs/a..b'],
    ['SORTED@ foo/bar\n', 'warning stray-ref foo/bar'],
  ])('in a packed-refs of %j finds: %s', async (text, finding) => {
    const repo = TestRepository.create();
    const contents = text.replaceAll('@', repo.id('HEAD'));
    writeGitFile(repo, 'packed-refs', contents.replace('SORTED', '# pack-refs with: sorted \n'));

    expect(await findings(repo)).toEqual([finding]);
  });

  test('still checks loose refs when packed-refs cannot be read', async () => {
    const repo = TestRepository.create();
    writeGitFile(repo, 'packed-refs', '<<<<<<< ours\n');
    writeGitFile(repo, 'refs/heads/empty', '');

    expect((await repo.run('verify')).stdout.split('\n').slice(0, 2)).toEqual([
      "error: packed-refs, line 1: unexpected '<<<<<<< ours' [packed-refs-malformed]",
      'error: refs/heads/empty is an empty file [bad-content]',
    ]);
  });

  test.runIf(gitIsAtLeast(2, 48))('adds what only git finds, when thorough', async () => {
    const repo = TestRepository.create();
    writeGitFile(repo, 'refs/heads/terse', repo.id('HEAD'));

    expect(await findings(repo)).toEqual(['warning git:refMissingNewline refs/heads/terse']);
    expect(await findProblems(await repo.open())).toEqual([]);
  });
});

test.runIf(!HAS_REF_FILES)('names a damaged reftable', async () => {
  const repo = TestRepository.create();
  const session = await repo.open();
  const table = readdirSync(join(repo.gitDir, 'reftable')).find((name) => name.endsWith('.ref'));
  truncateSync(join(repo.gitDir, 'reftable', table), 50);

  expect(await findProblems(session)).toMatchObject([
    { severity: 'error', kind: 'unreadable', message: expect.stringContaining(table) },
  ]);
});
