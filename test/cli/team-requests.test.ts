// What pull requests mean for a team's clean-up.
import { expect, test } from 'vitest';
import { withForge } from '../support/forge/index.ts';

async function withLanded(...names) {
  const setting = await withForge();
  const { repository, publish } = setting;
  const oid = repository.branchWithWork('work');

  publish(names, oid);
  repository.git('merge', '-q', '--no-ff', '-m', 'Merge', 'work');
  repository.git('push', '-q', 'origin', 'main');

  return { ...setting, oid };
}

test('a closed request is listed apart, and an open one holds its branches', async () => {
  const { forge, repository, server, run, publish, oid } = await withLanded('done', 'head', 'base');
  forge.addRequest('dropped', publish(['dropped'], repository.branchWithWork('try')), {
    state: 'closed',
  });
  forge.addRequest('head', oid, { base: 'base' });
  await run('fetch', 'origin');

  const report = (await run('status', '--by-author', '--markdown', '--query', 'is:remote')).stdout;
  expect(report).toMatch(/`[^`]*Its request #1 was closed\.`/);

  const { code, stdout } = await run('clean', '--remotes', '--push', '--yes');
  expect(stdout).toMatch(
    /Closed, not landed \(1\).*\n +origin\/dropped: its request #1 was closed/,
  );
  expect(stdout).toMatch(/Landed, but held \(2\)[^]*origin\/head: .*open pull request #2/);
  expect([code, server.branches()]).toEqual([0, ['base', 'dropped', 'head', 'main']]);
});

test('a branch that gains an open request is spared by a saved plan, with --force too', async () => {
  const { forge, server, run, oid } = await withLanded('done', 'revived');
  await run('clean', '--remotes', '--push', '--save', 'server.plan');
  await run('archive', 'revived', '--save', 'local.plan');
  forge.addRequest('revived', oid);

  const { code, stderr } = await run('apply', 'server.plan', '--yes', '--force');
  expect([code, stderr]).toEqual([1, expect.stringMatching(/skipped origin\/revived: .* #1/)]);
  expect(server.branches()).toEqual(['main', 'revived']);
  expect((await run('apply', 'local.plan', '--yes')).stderr).toContain('its request #1 is open');
});
