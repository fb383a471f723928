import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { BACKENDS, scratchFolder, TestRepository } from '../support/repository.ts';
import { cloneOf, historyByGit, removeObject, writeGitFile } from './support.ts';

const UNAIDED = ['-c', 'core.commitGraph=false'];

/** Adds merges of up to five parents, with equal times, times that run back, and one of 34 bits. */
function addHistory(repo, branch, count, from = null) {
  const commits = Array.from({ length: count }, (_, index) => {
    const time = index === 7 ? 2 ** 33 + 5 : 1_700_000_000 + ((index * 7) % 11) + (index >> 1);
    const parents = [1, 3, 4, 6, 7].slice(0, index % 5 === 4 ? 5 : 1 + (index % 2));
    const links = parents.filter((back) => back <= index).map((back) => `:${index + 1 - back}`);
    if (index === 0 && from) links.push(repo.id(from));

    return [
      `commit refs/heads/${branch}-${index % 3}\nmark :${index + 1}`,
      `committer A <a@example.com> ${time} +0000\ndata <<END\n${branch} ${index}\nEND`,
      ...links.map((link, place) => `${place === 0 ? 'from' : 'merge'} ${link}`),
    ].join('\n');
  });

  repo.git('fast-import', '--quiet', '--force', { input: `${commits.join('\n')}\n` });
}

function store(repo, ...options) {
  repo.git('commit-graph', 'write', '--reachable', ...options);
}

function storedRepository(...options) {
  const repo = TestRepository.create();
  addHistory(repo, 'old', 30);
  store(repo, ...options);

  return repo;
}

function overwrite(path, change) {
  chmodSync(path, 0o644);
  writeFileSync(path, change(readFileSync(path)));
}

describe.each(BACKENDS)('with %s', (backend) => {
  /** Loads the history of every branch, and requires it to be what git finds without the file. */
  async function load(repo, env) {
    const session = await repo.open(backend, env);
    const walks = vi.spyOn(session.repository, 'readHistory');
    const tips = repo.git('for-each-ref', '--format=%(objectname)', 'refs/heads').split('\n');
    const graph = await session.loadGraph(tips);
    const lines = Array.from(graph.times, (time, index) =>
      [time, ...[index, ...graph.parentsOf(index)].map((at) => graph.idAt(at))].join(' '),
    );
    const byGit = repo.git(...UNAIDED, 'rev-list', '--parents', '--timestamp', ...tips, { env });

    expect(lines.toSorted()).toEqual(byGit.split('\n').sort());
    for (const tip of tips) expect(graph.idAt(graph.indexOf(tip))).toBe(tip);

    const stored = await session.repository.readStoredHistory();

    return { session, graph, lines, stored, hasWalked: walks.mock.calls.length > 0 };
  }

  test('the file gives the same graph, index for index, and no commit is walked', async () => {
    const repo = storedRepository('--changed-paths');
    const withFile = await load(repo);
    repo.git('config', 'core.commitGraph', 'false');
    const without = await load(repo);

    expect([withFile.hasWalked, without.hasWalked]).toEqual([false, true]);
    expect(withFile.lines).toEqual(without.lines);
  });

  test('commits newer than the file join it, also when they come later', async () => {
    const repo = storedRepository();
    addHistory(repo, 'new', 10, 'old-1~3');
    const { session, graph, stored } = await load(repo);
    expect(stored.size).toBeLessThan(graph.size);

    addHistory(repo, 'later', 5, 'old-0');
    const extended = await session.loadGraph([repo.id('later-1')]);
    expect(extended.size).toBe(historyByGit(repo, '--branches').length);
  });

  test('a chain is read whole, across alternates', async () => {
    const source = storedRepository('--split');
    addHistory(source, 'second', 12, 'old-2');
    store(source, '--split=no-merge');
    expect((await load(source)).hasWalked).toBe(false);

    const fork = new TestRepository(scratchFolder('fork'));
    source.git('clone', '-q', '--mirror', '--shared', '.', join(fork.path, '.git'));
    expect((await load(fork)).hasWalked).toBe(false);

    addHistory(fork, 'third', 12, 'second-0');
    store(fork, '--split=no-merge');
    expect(readdirSync(join(fork.gitDir, 'objects/info/commit-graphs'))).toHaveLength(2);
    expect((await load(fork)).hasWalked).toBe(false);
  });

  test('a pruned commit stays out of the graph, though the file names it', async () => {
    const repo = TestRepository.create();
    repo.branchWithWork('lost');
    const lost = repo.id('lost');
    store(repo);
    repo.git('branch', '-D', 'lost');
    removeObject(repo, lost);
    repo.commit('Newer');
    const { session, stored } = await load(repo);

    expect(stored.positionOf(lost)).toBeGreaterThanOrEqual(0);
    expect((await session.loadGraph([lost])).indexOf(lost)).toBe(-1);
  });

  test.each([
    ['a graft', (repo) => writeGitFile(repo, 'info/grafts', `${repo.id('old-2~1')}\n`)],
    ['a shallow cut', (repo) => writeGitFile(repo, 'shallow', `${repo.id('old-2~1')}\n`)],
    ['a replace ref', (repo) => repo.git('replace', '--graft', 'old-2~1')],
  ])('%s voids the file', async (_, alter) => {
    const repo = storedRepository();
    alter(repo);

    expect((await load(repo)).stored).toBeNull();
  });

  test('a clone that is deepened takes up the file', async () => {
    const repo = cloneOf(storedRepository(), '--depth=1', '--branch=old-2');
    const { session } = await load(repo);
    repo.git('fetch', '-q', '--unshallow');
    store(repo);

    const graph = await session.loadGraph([repo.id('HEAD')]);
    expect(graph.size).toBe(historyByGit(repo, 'HEAD').length);
  });

  test.each([
    ['empty', () => ''],
    ['cut short', (file) => file.subarray(0, -200)],
    ['of a later version', (file) => file.fill(2, 4, 5)],
    ['wrong in its commits', (file) => file.fill(0, file.length - 900, file.length - 500)],
  ])('a file that is %s is passed over', async (_, damage) => {
    const repo = storedRepository();
    overwrite(join(repo.gitDir, 'objects/info/commit-graph'), damage);

    expect((await load(repo)).stored).toBeNull();
  });

  test('a chain that has lost its lowest layer is passed over', async () => {
    const repo = storedRepository('--split');
    addHistory(repo, 'second', 5, 'old-2');
    store(repo, '--split=no-merge');
    const folder = join(repo.gitDir, 'objects/info/commit-graphs');
    const [lowest, upper] = readFileSync(join(folder, 'commit-graph-chain'), 'utf8').split('\n');

    rmSync(join(folder, `graph-${lowest}.graph`));
    expect((await load(repo)).stored).toBeNull();

    overwrite(join(folder, 'commit-graph-chain'), () => `${upper}\n`);
    expect((await load(repo)).stored).toBeNull();
  });

  test.each(['--contains=old-1~4', '--merged=old-0~1', '--no-merged=new-0', '--no-contains=new-0'])(
    'list %s prints what git does',
    async (filter) => {
      const repo = storedRepository();
      addHistory(repo, 'new', 4, 'old-1~2');
      const { stdout } = await repo.run('--backend', backend, 'list', filter);

      expect(stdout.trimEnd()).toBe(repo.git(...UNAIDED, 'for-each-ref', filter));
    },
  );
});
