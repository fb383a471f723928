import { existsSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { valueOf } from '../../../src/model/ref-value.ts';
import { gitIsAtLeast, TestRepository } from '../../support/repository.ts';
import {
  createRefs,
  createRefToNothing,
  HAS_REF_FILES,
  ID_LENGTH,
  locksIn,
  MISSING_ID,
  writeGitFile,
} from '../support.ts';
import { ODD_NAMES } from './reading-refs.ts';

const MAIN = { target: 'refs/heads/main' };

const create = (name, next) => ({ name: `refs/heads/${name}`, expected: null, next });
const remove = (name, expected) => ({ name: `refs/heads/${name}`, expected, next: null });
const reversed = ({ name, expected, next }) => ({ name, expected: next, next: expected });

let template;

/** The branches `a` and `b` one commit behind `main`, and `alias`, a symbolic ref to it. */
function makeTemplate() {
  const repo = TestRepository.create();
  const old = { oid: repo.id('HEAD') };
  createRefs(repo, ['refs/heads/a', 'refs/heads/b'], old.oid);
  repo.git('symbolic-ref', 'refs/heads/alias', MAIN.target);
  for (const key of ['filesRefLockTimeout', 'packedRefsTimeout'])
    repo.git('config', `core.${key}`, '0');

  return { repo, old, tip: { oid: repo.commit('Two') } };
}

export function describeWritingRefs(open, backend) {
  async function setUp() {
    template ??= makeTemplate();

    const { old, tip } = template;
    const repo = template.repo.copy();
    const repository = await open(repo);

    async function expectRefusal(updates, error) {
      const before = await repository.readRefs();

      await expect(repository.updateRefs(updates, 'test')).rejects.toMatchObject(error);
      expect(await repository.readRefs()).toEqual(before);
    }

    return { repo, repository, old, tip, expectRefusal };
  }

  test('creates, moves and deletes in one call', async () => {
    const { repo, repository, old, tip } = await setUp();
    const move = { name: 'refs/heads/b', expected: old, next: tip };

    await repository.updateRefs([remove('a', old), move, create('new/deep', old)], 'test');

    expect(repo.branches()).toEqual(['alias', 'b', 'main', 'new/deep']);
    expect([repo.id('b'), repo.id('new/deep')]).toEqual([tip.oid, old.oid]);
    expect(await repository.readReflogs(['refs/heads/a'])).toEqual(new Map());
    expect(locksIn(repo)).toEqual([]);
  });

  test('deletes and restores odd names, packed or not, and keeps peeled tags', async () => {
    const { repo, repository, old, tip } = await setUp();
    repo.git('tag', '-am', 'Kept', 'kept');
    repo.git('tag', '-am', 'Doomed', 'doomed', old.oid);
    createRefs(repo, ODD_NAMES, old.oid);
    repo.git('pack-refs', '--all');
    repo.git('update-ref', ODD_NAMES[0], tip.oid);
    const before = repo.state().refs;
    const refs = await repository.readNamedRefs([...ODD_NAMES, 'refs/tags/doomed']);
    const updates = Array.from(refs, ([name, ref]) => ({
      name,
      expected: valueOf(ref),
      next: null,
    }));

    await repository.updateRefs(updates, 'test');
    expect(repo.branches()).toEqual(['a', 'alias', 'b', 'main']);
    expect(repo.git('show-ref', '--tags', '-d')).toBe(
      `${repo.id('kept')} refs/tags/kept\n${tip.oid} refs/tags/kept^{}`,
    );

    await repository.updateRefs(updates.map(reversed), 'test');
    expect(repo.state().refs).toEqual(before);
  });

  test('deletes and restores symbolic refs, and leaves their targets', async () => {
    const { repo, repository } = await setUp();
    repo.git('symbolic-ref', 'refs/heads/dangling', 'refs/heads/gone');
    const before = await repository.readRefs();
    const updates = [remove('alias', MAIN), remove('dangling', { target: 'refs/heads/gone' })];

    await repository.updateRefs(updates, 'test');
    expect(await repository.readRefs()).toHaveLength(3);
    expect(repo.branches()).toEqual(['a', 'b', 'main']);

    await repository.updateRefs(updates.map(reversed), 'test');
    expect(await repository.readRefs()).toEqual(before);
  });

  test('deletes a ref whose object is missing', async () => {
    const { repo, repository } = await setUp();
    const oid = createRefToNothing(repo, 'refs/heads/lost');

    await repository.updateRefs([remove('lost', { oid })], 'test');

    expect((await repository.readNamedRefs(['refs/heads/lost'])).size).toBe(0);
  });

  test.runIf(HAS_REF_FILES)('deletes and restores garbage and bad names', async () => {
    const { repo, repository, old } = await setUp();
    writeGitFile(repo, 'refs/heads/junk', 'junk');
    writeGitFile(repo, 'refs/heads/a..b', `${old.oid}\n`);
    const before = await repository.readRefs();
    const updates = [remove('junk', { garbage: 'junk' }), remove('a..b', old), remove('a', old)];

    await repository.updateRefs(updates, 'test');
    expect(await repository.readRefs()).toHaveLength(before.length - 3);

    await repository.updateRefs(updates.map(reversed), 'test');
    expect(await repository.readRefs()).toEqual(before);
  });

  test('turns a name into a folder and back, in two calls each', async () => {
    const { repo, repository, old } = await setUp();
    const steps = [remove('a', old), create('a/b/c', old)];

    for (const step of steps) await repository.updateRefs([step], 'test');
    expect(repo.branches()).toContain('a/b/c');

    for (const step of steps.toReversed()) await repository.updateRefs([reversed(step)], 'test');
    expect(repo.branches()).toContain('a');
  });

  test('changes nothing when any ref is not as expected', async () => {
    const { repo, old, tip, expectRefusal } = await setUp();
    repo.git('symbolic-ref', 'refs/heads/dangling', 'refs/heads/gone');
    const mistakes = [
      remove('b', tip),
      remove('absent', old),
      remove('b', MAIN),
      remove('dangling', MAIN),
      create('b', tip),
      create('dangling', tip),
    ];

    for (const mistake of mistakes) {
      await expectRefusal([remove('a', old), remove('alias', MAIN), mistake], {
        kind: 'changed',
        message: `${mistake.name} has changed`,
      });
    }
    await expectRefusal([remove('alias', tip)], { kind: 'changed' });
    expect(locksIn(repo)).toEqual([]);
  });

  test('refuses a name that a packed ref is above or below', async () => {
    const { repo, old, expectRefusal } = await setUp();
    repo.git('branch', 'deep/er');
    repo.git('pack-refs', '--all');

    await expectRefusal([create('a/b', old)], { message: 'refs/heads/a is in the way' });
    await expectRefusal([create('deep', old)], { message: 'refs/heads/deep/er is in the way' });
  });

  test('refuses names outside refs/, a name twice, and objects that do not fit', async () => {
    const { repo, old, expectRefusal } = await setUp();

    for (const name of ['HEAD', 'config', 'refs/../config', 'refs/heads/a.lock']) {
      await expectRefusal([{ name, expected: null, next: old }], { kind: 'usage' });
    }
    for (const oid of [MISSING_ID, repo.id('HEAD^{tree}')]) {
      await expectRefusal([create('new', { oid })], { message: expect.stringContaining(oid) });
    }
    await expectRefusal([remove('a', old), remove('a', old)], {
      message: expect.stringContaining('refs/heads/a'),
    });
  });

  test.each(
    HAS_REF_FILES ? ['refs/heads/b.lock', 'packed-refs.lock'] : ['reftable/tables.list.lock'],
  )('names a stale %s and leaves it alone', async (file) => {
    const { repo, old, expectRefusal } = await setUp();
    const lock = writeGitFile(repo, file, '');

    await expectRefusal([remove('alias', MAIN), remove('a', old), remove('b', old)], {
      kind: 'locked',
      message: expect.stringContaining(lock),
    });
    expect(locksIn(repo)).toEqual([file]);
  });

  test.runIf(backend === 'git' && gitIsAtLeast(2, 46))(
    'lets hooks hear of symbolic refs',
    async () => {
      const { repo, repository } = await setUp();
      writeGitFile(repo, 'hooks/reference-transaction', '#!/bin/sh\ncat >>heard\n');

      await repository.updateRefs([remove('alias', MAIN)], 'test');

      expect(repo.read('heard')).toContain('refs/heads/alias');
    },
  );

  test('changes nothing against a reference-transaction hook that says no', async () => {
    const { repo, repository, old, expectRefusal } = await setUp();
    const script = '#!/bin/sh\necho not today >&2\nexit 1\n';
    const hook = writeGitFile(repo, 'hooks/reference-transaction', script);
    const updates = [remove('alias', MAIN), remove('a', old)];

    await expectRefusal(updates, {
      message: expect.stringContaining(backend === 'git' ? 'not today' : 'reference-transaction'),
    });

    rmSync(hook);
    await repository.updateRefs(updates, 'test');
    expect(repo.branches()).toEqual(['b', 'main']);
  });

  describe.runIf(HAS_REF_FILES || gitIsAtLeast(2, 52))('reflogs', () => {
    test('come back exactly, and an empty one is removed', async () => {
      const { repo, repository, old, tip } = await setUp();
      const name = 'refs/heads/a';
      const reflog = [
        `${'0'.repeat(ID_LENGTH)} ${tip.oid} Zo\xc3\xab <z@example.com> 1700000000 -0330\tborn\n`,
        `${tip.oid} ${old.oid} Other <o@example.com> 1700000100 +0545\t-m --all\n`,
        `${tip.oid} ${old.oid} Other <o@example.com> 1700000200 +0000\n`,
      ].join('');

      expect(await repository.writeReflogs([{ name, value: old, reflog }])).toEqual([]);
      expect(await repository.readReflogs([name, 'refs/heads/none'])).toEqual(
        new Map([[name, reflog]]),
      );
      expect(repo.git('log', '-g', '--date=raw', '--format=%gd %gn %gs', 'a')).toContain(
        'a@{1700000000 -0330} Zoë born',
      );

      await repository.writeReflogs([{ name, value: old, reflog: '' }]);
      expect(await repository.readReflogs([name])).toEqual(new Map());
      expect(existsSync(`${repo.gitDir}/logs/${name}`)).toBe(false);
    });

    test('keep the line of a commit that came in between', async () => {
      const { repo, repository, old, tip } = await setUp();
      const name = 'refs/heads/a';
      const reflog = `${tip.oid} ${old.oid} Other <o@example.com> 1700000000 +0000\tours\n`;
      repo.git('update-ref', '-m', 'theirs', name, tip.oid);

      await repository.writeReflogs([{ name, value: old, reflog }]);

      expect((await repository.readReflogs([name])).get(name)).toMatch(/ours\n.*theirs\n$/s);
    });
  });
}
