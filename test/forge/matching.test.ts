import { describe, expect, test } from 'vitest';
import { HOST, withForge } from '../support/forge/index.ts';
import { NOW } from '../support/repository.ts';

describe.each(['github', 'gitlab'])('on %s', (type) => {
  test('a request is matched by commit as well as by name', async () => {
    const { forge, repository, run, requests } = await withForge(type);
    const tree = repository.id('main^{tree}');
    const commit = (message, ...parents) =>
      repository.git('commit-tree', tree, '-m', message, ...parents.flatMap((oid) => ['-p', oid]));
    const start = repository.id('main');
    const [one, old, other] = ['one', 'old', 'other'].map((name) => commit(name, start));
    const merge = commit('merge', start, old);
    const [later, anew] = [commit('later', old), commit('anew', merge)];
    const unseen = 'a'.repeat(start.length);
    const fork = forge.addProject('someone/shop', forge.home);
    const tips = {
      same: one,
      added: later,
      reused: anew,
      namesake: one,
      taken: other,
      behind: one,
      reopened: one,
      'quo"té': one,
      none: one,
    };

    repository.git('update-ref', '--stdin', {
      input: Object.entries({ ...tips, main: merge })
        .map(([name, oid]) => `update refs/heads/${name} ${oid}\n`)
        .join(''),
    });
    forge.addRequest('same', one, { state: 'closed' });
    forge.addRequest('added', old, { state: 'merged', landedAs: merge });
    forge.addRequest('reused', old, { state: 'merged', landedAs: merge });
    forge.addRequest('namesake', other, { from: fork });
    forge.addRequest('taken', other, { from: fork });
    forge.addRequest('behind', unseen, { state: 'merged', commits: [one, unseen] });
    forge.addRequest('reopened', one, { state: 'draft' });
    forge.addRequest('reopened', one, { state: 'closed' });
    forge.addRequest('quo"té', one);

    expect((await requests()).same).toBeUndefined();
    expect(forge.received).toEqual([]);
    expect(await run('fetch')).toMatchObject({ code: 0, stderr: '' });

    const asked = forge.received.length;
    expect(await requests()).toEqual({
      main: undefined,
      same: '1 closed same',
      added: '2 merged ahead',
      reused: null,
      namesake: null,
      taken: '5 open same',
      behind: '6 merged behind',
      reopened: '7 draft same',
      'quo"té': '9 open same',
      none: null,
    });

    const found = async (query) => Object.keys(await requests('--query', query));
    expect(await found('pr:open')).toEqual(['quo"té', 'reopened', 'taken']);
    expect(await found('pr:none')).toEqual(['namesake', 'none', 'reused']);
    expect(await found('!pr:open !pr:none !pr:6')).toEqual(['added', 'same']);
    expect((await run('show', 'same', { now: NOW + 7200 })).stdout).toMatch(
      /[#!]1 Add same\nClosed, onto main, seen 2h ago\./,
    );
    expect(forge.received).toHaveLength(asked);
  });

  test("a fork's requests are found in its parent, in the resolved project, and by number", async () => {
    const { forge, repository, run, publish, requests } = await withForge(type);
    const [parent, resolved] = ['up/shop', 'other/shop'].map((path) => forge.addProject(path));
    const oid = publish(['to-parent', 'to-resolved']);
    const [tool, folder] = type === 'github' ? ['gh', 'pull'] : ['glab', 'merge-requests'];

    forge.home.parent = parent;
    forge.addRequest('to-parent', oid, { into: parent, from: forge.home });
    forge.addRequest('to-resolved', oid, { into: resolved, from: forge.home, state: 'draft' });
    forge.addRequest('theirs', 'b'.repeat(oid.length), { from: resolved, state: 'closed' });
    repository.git('config', `remote.origin.${tool}-resolved`, 'other/shop');
    repository.git('branch', 'review');
    repository.git('config', 'branch.review.remote', 'origin');
    repository.git('config', 'branch.review.merge', `refs/${folder}/1/head`);
    repository.git('branch', 'fix');
    repository.git('config', 'branch.fix.remote', 'origin');
    repository.git('config', 'branch.fix.merge', 'refs/heads/ann/fix');
    forge.addRequest('ann/fix', 'd'.repeat(oid.length));
    await run('fetch');

    expect(await requests()).toEqual({
      fix: '2 open diverged',
      'to-parent': '1 open same',
      'to-resolved': '1 draft same',
      review: '1 closed diverged',
    });
    expect(await requests('--query', 'is:remote pr:draft')).toEqual({
      'origin/to-resolved': '1 draft same',
    });
  });

  test('many branches take few requests, and every page is read', async () => {
    const { forge, repository, run, requests } = await withForge(type);
    const oid = repository.id('main');
    const names = Array.from({ length: 60 }, (_, index) => `b${index}`);
    const fork = forge.addProject('someone/shop');

    repository.git('update-ref', '--stdin', {
      input: names.map((name) => `create refs/heads/${name} ${oid}\n`).join(''),
    });
    for (const name of names) forge.addRequest(name, oid);
    for (let count = 0; count < 150; count++)
      forge.addRequest('b0', 'c'.repeat(oid.length), { from: fork });
    await run('fetch');

    expect(await requests()).toMatchObject({ b0: '1 open same', b59: '60 open same' });
    expect(forge.received.length).toBeLessThanOrEqual(7);
  });

  test('a partial reply is not "none", and takes nothing away', async () => {
    const { forge, repository, run, publish, requests } = await withForge(type);
    const oid = publish(['known', 'fine']);

    forge.addRequest('known', oid);
    await run('fetch');
    repository.git('branch', 'new');
    forge.addRequest('fine', oid);
    forge.failingBranches = ['known', 'new'];

    expect(await run('fetch')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining(`requests from ${HOST} are not up to date`),
    });
    expect(await requests()).toEqual({ known: '1 open same', fine: '2 open same', new: undefined });
  });
});

test('a script can tell "none" from "not known", and half an answer rules nothing out', async () => {
  const { forge, repository, run, publish } = await withForge('gitlab');
  forge.addRequest('half', publish(['half', 'none']), { state: 'merged' });
  forge.intercept = ({ searchParams }) =>
    searchParams.get('target_branch') === 'half' ? { status: 404 } : undefined;
  await run('fetch');
  repository.git('branch', 'unasked');

  const rows = (await run('status', '--json')).json();
  expect(rows.map((row) => [row.ref, row.pullRequest, row.forgeAskedAt])).toEqual([
    ['refs/heads/half', expect.objectContaining({ state: 'merged' }), undefined],
    ['refs/heads/main', undefined, undefined],
    ['refs/heads/none', null, NOW],
    ['refs/heads/unasked', undefined, undefined],
  ]);
  expect((await run('status', '--query', '!pr:open')).stdout).toMatch(/^none .*\n$/);
});

test('pr: says what it needs, and does not select without it', async () => {
  const { run, publish } = await withForge();
  publish(['topic']);

  expect(await run('delete', '--query', '!pr:open', '--yes')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("'pr:' needs the forge's answers"),
  });
  expect((await run('status', '--query', 'pr:opne')).stderr).toContain("did you mean 'open'?");
});
