import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TestRepository } from '../../support/repository.ts';
import {
  addWorktree,
  createRefs,
  createRefToNothing,
  filesOf,
  HAS_REF_FILES,
  ID_LENGTH,
  readHistory,
  readObjects,
  SCALE,
  writeGitFile,
} from '../support.ts';

export const ODD_NAMES = [
  ...['-x', '--all', '@', 'a$(id)', `a'b"c`, '__proto__', 'heads/x', 'origin/main', 'f'.repeat(40)],
  ...['caf\xe9', 'caf\xc3\xa9', '\xff/\xa0', 'x-y', 'x/y', 'x0'],
].map((name) => `refs/heads/${name}`);

const namesOf = (refs) => refs.map((ref) => ref.name);

export function describeReadingRefs(open) {
  test('lists odd names as bytes and in byte order, loose or packed', async () => {
    const repo = TestRepository.create();
    const repository = await open(repo);
    const sorted = [...ODD_NAMES, 'refs/heads/main'].sort();
    createRefs(repo, ODD_NAMES);

    expect(namesOf(await repository.readRefs())).toEqual(sorted);
    repo.git('pack-refs', '--all');
    expect(namesOf(await repository.readRefs())).toEqual(sorted);
    expect((await repository.readNamedRefs([...ODD_NAMES, 'refs/heads/x'])).size).toBe(
      ODD_NAMES.length,
    );
  });

  test('sees what changed since the refs were packed', async () => {
    const repo = TestRepository.create();
    const repository = await open(repo);
    repo.git('branch', 'doomed');
    repo.git('tag', '-am', 'One', 'v1');
    repo.git('pack-refs', '--all');
    await repository.readRefs();
    const moved = repo.commit('Move');
    repo.git('branch', '-D', 'doomed');

    expect(await repository.readRefs()).toMatchObject([
      { name: 'refs/heads/main', oid: moved },
      { name: 'refs/tags/v1', oid: repo.id('v1') },
    ]);
  });

  test('gives the direct target of symbolic refs, dangling and looping ones too', async () => {
    const repo = TestRepository.create();
    const oid = repo.id('HEAD');
    const links = { a: 'b', b: 'main', dangling: 'gone', loop: 'loop' };
    for (const [name, target] of Object.entries(links)) {
      repo.git('symbolic-ref', `refs/heads/${name}`, `refs/heads/${target}`);
    }

    expect(await (await open(repo)).readRefs({ skip: ['refs/heads/main'] })).toEqual([
      { name: 'refs/heads/a', oid, target: 'refs/heads/b' },
      { name: 'refs/heads/b', oid, target: 'refs/heads/main' },
      { name: 'refs/heads/dangling', oid: null, target: 'refs/heads/gone' },
      { name: 'refs/heads/loop', oid: null, target: 'refs/heads/loop' },
    ]);
  });

  test('lists a ref whose object is missing', async () => {
    const repo = TestRepository.create();
    const oid = createRefToNothing(repo, 'refs/heads/lost');

    expect(await (await open(repo)).readRefs()).toContainEqual({ name: 'refs/heads/lost', oid });
  });

  test.runIf(HAS_REF_FILES)('lists garbage and bad names, but no locks', async () => {
    const repo = TestRepository.create();
    const oid = repo.id('HEAD');
    const files = { 'a b': oid, empty: '', junk: 'junk\n', 'main.lock': oid, short: oid.slice(1) };
    for (const [name, text] of Object.entries(files))
      writeGitFile(repo, `refs/heads/${name}`, text);

    expect(await (await open(repo)).readRefs()).toEqual([
      { name: 'refs/heads/a b', oid },
      { name: 'refs/heads/empty', oid: null, garbage: '' },
      { name: 'refs/heads/junk', oid: null, garbage: 'junk\n' },
      { name: 'refs/heads/main', oid },
      { name: 'refs/heads/short', oid: null, garbage: oid.slice(1) },
    ]);
  });

  test.runIf(HAS_REF_FILES)('takes a symbolic link for a symbolic ref', async () => {
    const repo = TestRepository.create();
    repo.git('-c', 'core.preferSymlinkRefs=true', 'switch', '-qc', 'linked');
    const repository = await open(repo);
    const [main] = await repository.readWorktrees(await repository.readConfig());

    expect(main.head).toEqual({ target: 'refs/heads/linked' });
  });

  test.runIf(HAS_REF_FILES)('sorts an unsorted packed-refs, whatever its header says', async () => {
    const repo = TestRepository.create({ empty: true });
    const repository = await open(repo);
    const names = Array.from({ length: 900 }, (_, index) => `refs/tags/${(index * 7) % 900}`);
    const lines = names.map((name) => `${'1'.repeat(ID_LENGTH)} ${name}\n`).join('');

    for (const header of ['', '# pack-refs with: peeled \n', '# pack-refs with: sorted \n']) {
      writeGitFile(repo, 'packed-refs', header + lines);
      expect(namesOf(await repository.readRefs())).toEqual(names.toSorted());
    }
  });

  test('reads a range as a filter over all refs would', async () => {
    const repo = TestRepository.create();
    const parts = ['a', 'a-', 'a0', 'ab', 'b', '\xe9'];
    const paths = (depth) =>
      depth === 0 ? ['z'] : parts.flatMap((part) => paths(depth - 1).map((z) => `${part}/${z}`));
    const packed = paths(4).map((path) => `refs/${path}`);
    const loose = paths(2).map((path) => `refs/${path}`);
    if (HAS_REF_FILES) {
      const oid = repo.id('HEAD');
      const lines = packed.toSorted().map((name) => `${oid} ${name}\n`);
      writeGitFile(repo, 'packed-refs', `# pack-refs with: sorted \n${lines.join('')}`);
    } else {
      createRefs(repo, packed);
    }
    createRefs(repo, loose);

    const repository = await open(repo);
    const all = [...packed, ...loose, 'refs/heads/main'].sort();
    const prefix = fc
      .tuple(fc.constantFrom(...all, 'HEAD', 'zebra', 'refs0'), fc.nat(16))
      .map(([name, length]) => name.slice(0, length));
    const prefixLists = fc.array(prefix, { maxLength: 3 });

    await fc.assert(
      fc.asyncProperty(prefixLists, prefixLists, async (prefixes, skip) => {
        const isUnder = (list, name) => list.some((start) => name.startsWith(start));

        expect(namesOf(await repository.readRefs({ prefixes, skip }))).toEqual(
          all.filter((name) => isUnder(prefixes, name) && !isUnder(skip, name)),
        );
      }),
      { seed: 3, numRuns: 100 * SCALE },
    );
  });

  test('lists root refs and pseudo-refs, but no other file that holds an id', async () => {
    const repo = TestRepository.create();
    const oid = repo.id('HEAD');
    repo.git('update-ref', 'ORIG_HEAD', oid);
    writeGitFile(repo, 'COMMIT_EDITMSG', `${oid}\n`);
    writeGitFile(repo, 'FETCH_HEAD', `${oid}\t\tbranch 'main' of elsewhere\n`);
    const repository = await open(repo);

    expect(await repository.readRootRefs()).toEqual([
      { name: 'FETCH_HEAD', oid },
      { name: 'HEAD', oid, target: 'refs/heads/main' },
      { name: 'ORIG_HEAD', oid },
    ]);
    expect(await repository.readNamedRefs(['config', 'refs/../HEAD', ''])).toEqual(new Map());
  });

  test("shows each worktree its own private refs and not another's", async () => {
    const repo = TestRepository.create();
    const linked = addWorktree(repo, 'side');
    repo.git('update-ref', 'refs/bisect/bad', 'HEAD');
    linked.git('update-ref', 'refs/worktree/mine', 'HEAD');

    for (const place of [repo, linked]) {
      expect(namesOf(await (await open(place)).readRefs())).toEqual(place.refs());
    }
  });

  test('writes nothing while it reads', async () => {
    const repo = TestRepository.create();
    const oid = repo.id('HEAD');
    const before = filesOf(repo);
    const repository = await open(repo);

    await repository.readRefs();
    await repository.readRootRefs();
    await repository.readWorktrees(await repository.readConfig());
    await repository.readReflogs(['refs/heads/main']);
    await repository.resolveRevisions(['main']);
    await repository.findIncomplete([oid]);
    await readObjects(repository, [oid]);
    await readHistory(repository, [oid]);

    expect(filesOf(repo)).toEqual(before);
  });
}
