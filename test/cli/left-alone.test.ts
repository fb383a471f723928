import { expect, test } from 'vitest';
import { NOW, withOrigin } from '../support/repository.ts';

test('a clean-up groups what it leaves alone, with what can be acted on first', async () => {
  const { repository } = withOrigin();
  repository.git('branch', 'develop');
  repository.branchWithWork('a-stale');
  repository.branchWithWork('b-gone');
  repository.git('config', 'branch.b-gone.remote', 'origin');
  repository.git('config', 'branch.b-gone.merge', 'refs/heads/b-gone');
  repository.git('switch', '-q', '-c', 'z-held');
  repository.commit('Work');
  repository.git('branch', '-f', 'main');
  repository.time = NOW - 3600;
  repository.git('branch', 'c-new');

  const { stdout } = await repository.run('clean', '--dry-run');
  const outline = stdout
    .slice(stdout.indexOf('Left alone'))
    .split('\n')
    .map((line) => line.split(':')[0]);

  expect(outline.slice(0, 11)).toEqual([
    'Left alone (5)',
    '  Landed, but held (1)',
    '    z-held',
    '  Upstream gone (1)',
    '    b-gone',
    '  Stale (1)',
    '    a-stale',
    '  New (1)',
    '    c-new',
    '  Meant to last (1)',
    '    develop',
  ]);
});
