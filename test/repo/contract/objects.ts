import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { OBJECT_FORMAT, TestRepository } from '../../support/repository.ts';
import {
  addWorktree,
  cloneOf,
  createRefs,
  filesOf,
  historyByGit,
  latin1,
  MISSING_ID,
  readHistory,
  readObjects,
  removeObject,
  writeGitFile,
  writeObject,
} from '../support.ts';

function repositoryWithMerge() {
  const repo = TestRepository.create();
  repo.branchWithWork('side', 2);
  repo.commit('Two');
  repo.git('merge', '-q', '--no-edit', 'side');

  return repo;
}

export function describeObjects(open) {
  test('reads every type byte for byte, loose and after repacking', async () => {
    const repo = TestRepository.create();
    const repository = await open(repo);
    const bodies = {
      commit: `tree ${repo.id('HEAD^{tree}')}\nauthor Z\xf6 <z> 1 +0000\ncommitter Z <z> 1 +0000\nx-odd a\n b\n\n\xe9\r\n\n`,
      tag: `object ${repo.id('HEAD')}\ntype commit\ntag old\n\nno tagger`,
      tree: repo.tryGit(['cat-file', 'tree', 'HEAD^{tree}']).stdout.toString('latin1'),
      blob: '\0\xff\n'.repeat(50_000),
    };
    const expected = new Map([[MISSING_ID, null]]);
    for (const [type, body] of Object.entries(bodies)) {
      const oid = writeObject(repo, type, body);
      repo.git('update-ref', `refs/tags/${type}`, oid);
      expected.set(oid, { type, size: body.length, body });
    }
    const ids = [...expected.keys()];

    expect(await readObjects(repository, ids, { everyBody: true })).toEqual(expected);
    repo.git('repack', '-adq');
    expect(await readObjects(repository, ids, { everyBody: true })).toEqual(expected);

    const brief = await readObjects(repository, ids.toReversed());
    expect(ids.slice(1).map((oid) => brief.get(oid).body)).toEqual([
      bodies.commit,
      bodies.tag,
      '',
      '',
    ]);
    expect(brief.get(ids.at(-1)).size).toBe(bodies.blob.length);
  });

  test('keeps up with packs that appear and vanish', async () => {
    const repo = TestRepository.create();
    const first = repo.id('HEAD');
    const doomed = repo.branchWithWork('doomed');
    repo.git('repack', '-adq');
    const repository = await open(repo);
    expect((await readObjects(repository, [doomed])).get(doomed)).not.toBeNull();

    const second = repo.commit('Two');
    repo.git('branch', '-D', 'doomed');
    repo.prune();

    const objects = await readObjects(repository, [doomed, first, second]);
    expect([doomed, first, second].map((oid) => objects.get(oid)?.type)).toEqual([
      undefined,
      'commit',
      'commit',
    ]);
  });

  test('reads through alternates of alternates', async () => {
    const source = repositoryWithMerge();
    const middle = TestRepository.create({ empty: true });
    const repo = TestRepository.create({ empty: true });
    source.git('repack', '-adq');
    const tip = source.commit('Loose');
    writeGitFile(middle, 'objects/info/alternates', `# note\n${source.gitDir}/objects\n`);
    writeGitFile(
      repo,
      'objects/info/alternates',
      `../../../${middle.path.split('/').at(-1)}/.git/objects\n`,
    );

    expect(await readHistory(await open(repo), [tip])).toEqual(historyByGit(source, tip));
  });

  test('walks history, and may leave out only what is known', async () => {
    const repo = repositoryWithMerge();
    const repository = await open(repo);
    const tip = repo.id('HEAD');

    expect(await readHistory(repository, [tip])).toEqual(historyByGit(repo, tip));
    expect(await readHistory(repository, [tip], [repo.id('side'), MISSING_ID])).toEqual(
      expect.arrayContaining(historyByGit(repo, tip, '^side')),
    );
    await expect(
      repository.readHistory([tip], [], () => {}, AbortSignal.abort()),
    ).rejects.toMatchObject({ name: 'AbortError' });
  });

  test('names a commit that is missing from the middle of history', async () => {
    const repo = repositoryWithMerge();
    const [tip, lost] = [repo.id('HEAD'), repo.id('side~')];
    removeObject(repo, lost);

    await expect(readHistory(await open(repo), [tip])).rejects.toThrow(lost);
  });

  test('stops where a shallow clone does, and goes on once it is deepened', async () => {
    const clone = cloneOf(repositoryWithMerge(), '--depth=2');
    const repository = await open(clone);
    const tip = clone.id('HEAD');

    expect(await readHistory(repository, [tip])).toEqual(historyByGit(clone, tip));
    expect(await repository.resolveRevisions(['HEAD~2'])).toEqual([null]);
    clone.git('fetch', '-q', '--unshallow');
    expect(await readHistory(repository, [tip])).toHaveLength(5);
  });

  test('honours replace refs and grafts, unless told not to', async () => {
    const repo = repositoryWithMerge();
    const [tip, side] = [repo.id('HEAD'), repo.id('side')];
    repo.git('replace', '--graft', side);
    writeGitFile(repo, 'info/grafts', `${repo.id('HEAD~')} ${side}\n`);

    for (const env of [{}, { GIT_NO_REPLACE_OBJECTS: '1' }]) {
      const repository = await open(repo, env);

      expect(await readHistory(repository, [tip])).toEqual(historyByGit(repo, tip, { env }));
      expect((await readObjects(repository, [side])).get(side).body).toBe(
        `${repo.git('cat-file', 'commit', side, { env })}\n`,
      );
    }
  });

  test('fetches nothing in a partial clone', async () => {
    const source = repositoryWithMerge();
    const clone = cloneOf(source, '--filter=blob:none', '--no-checkout');
    const [blob, tip] = [source.id('HEAD:Two.txt'), source.id('HEAD')];
    const before = filesOf(clone);
    const repository = await open(clone);

    const objects = await readObjects(repository, [blob, tip, MISSING_ID]);
    expect([...objects.values()].map((object) => object?.type).sort()).toEqual([
      'commit',
      undefined,
      undefined,
    ]);
    expect(await repository.findIncomplete([blob, tip])).toEqual([blob]);
    expect(filesOf(clone)).toEqual(before);
  });

  test('resolves names, abbreviations and suffixes as git does', async () => {
    const repo = repositoryWithMerge();
    const tip = repo.id('HEAD');
    addWorktree(repo, 'linked');
    repo.git('tag', '-am', 'Inner', 'side', 'HEAD~');
    repo.git('tag', '-am', 'Outer', 'outer', 'refs/tags/side');
    repo.git('symbolic-ref', 'refs/remotes/origin/HEAD', 'refs/heads/side');
    createRefs(
      repo,
      ['refs/heads/caf\xe9', 'refs/heads/-x', `refs/heads/${tip.slice(0, 8)}`],
      repo.id('HEAD~2'),
    );
    repo.git('repack', '-adq');
    const loose = repo.git('commit-tree', '-m', 'Loose', 'HEAD^{tree}');

    const found = [
      ...['HEAD', '@', 'main', 'side', 'heads/side', 'origin', 'caf\xe9', '-x', 'outer'],
      ...[tip, tip.toUpperCase(), tip.slice(0, 7), tip.slice(0, 8), loose.slice(0, 9)],
      ...['main^', 'main^2~', '@~2', 'main^^', 'main~0', 'outer^0', 'outer~1', 'outer^{}'],
      ...['outer^{commit}', 'outer^{tree}', 'outer^{tag}', 'outer^{object}', 'main^{}^2^{tree}'],
      ...['main-worktree/HEAD', 'worktrees/linked/HEAD~'],
    ];
    const absent = [
      ...['', 'nope', 'a b', 'main\nmain', 'config', '../HEAD', MISSING_ID, tip.slice(0, 3)],
      ...['main^3', 'main~99', 'main^{tag}', 'main^{blob}', 'main^{tree}^', 'main^{nope}', '^'],
    ];
    const input = latin1(`${found.join('\n')}\n`);
    const byGit = repo.git('cat-file', '--batch-check=%(objectname)', { input }).split('\n');

    expect(await (await open(repo)).resolveRevisions([...absent, ...found])).toEqual([
      ...absent.map(() => null),
      ...byGit,
    ]);
  });

  test('stores tags exactly, even one that git would not make today', async () => {
    const repo = TestRepository.create();
    const bodies = ['tagger Z\xf6 <z> 1 +0000\n\n\xe9\r\n', '\nno tagger'].map(
      (rest) => `object ${repo.id('HEAD')}\ntype commit\ntag v1\n${rest}`,
    );

    await (await open(repo)).writeTags([...bodies, ...bodies]);

    for (const body of bodies) {
      const oid = createHash(OBJECT_FORMAT)
        .update(latin1(`tag ${body.length}\0${body}`))
        .digest('hex');
      expect(repo.tryGit(['cat-file', 'tag', oid]).stdout.toString('latin1')).toBe(body);
    }
  });
}
