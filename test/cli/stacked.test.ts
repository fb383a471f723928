import { expect, test } from 'vitest';
import { TestRepository } from '../support/repository.ts';

test('a plan that deletes a branch names those that are stacked on it', async () => {
  const repository = TestRepository.create();
  repository.branchWithWork('lower');
  repository.branchWithWork('middle', 2, 'lower');
  repository.branchWithWork('top', 1, 'middle');
  repository.branchWithWork('side', 1, 'middle');
  const plan = async (...words) => (await repository.run(...words, '--dry-run')).stdout;

  expect(await plan('delete', 'lower')).toContain('middle is stacked on it');
  expect(await plan('delete', 'middle')).toMatch(/(top and side|side and top) are stacked on it/);
  expect(await plan('delete', 'lower', 'middle')).not.toContain('middle is stacked');
  expect(await plan('delete', 'top')).not.toContain('stacked');

  repository.git('merge', '-q', '--squash', 'lower');
  repository.git('commit', '-q', '-m', 'Squash lower');
  expect(await plan('clean')).toContain('middle is stacked on it');
});

test('nothing is stacked on what the base or a long-lived branch already has', async () => {
  const repository = TestRepository.create();
  repository.git('branch', 'old');
  repository.branchWithWork('finished');
  repository.branchWithWork('develop', 1, 'finished');
  repository.branchWithWork('feature', 1, 'develop');

  const { stdout } = await repository.run('delete', '--dry-run', 'old', 'finished', 'develop');
  expect(stdout).toContain('finished');
  expect(stdout).not.toContain('stacked');
});
