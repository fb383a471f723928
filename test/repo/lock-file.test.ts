import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { LockFile, releaseAbandonedLocks } from '../../src/repo/files/lock-file.ts';
import { TestRepository } from '../support/repository.ts';
import { locksIn, writeGitFile } from './support.ts';

test("after a crash our own locks are released, and never another's in the same place", async () => {
  const repo = TestRepository.create();
  const { location } = (await repo.open()).repository;
  for (const name of ['config', 'HEAD']) await LockFile.acquire(location, location.gitDir, name);
  rmSync(`${repo.gitDir}/HEAD.lock`);
  writeGitFile(repo, 'HEAD.lock', '');

  releaseAbandonedLocks(location);

  expect(locksIn(repo)).toEqual(['HEAD.lock']);
});

test('a lock that is held for a moment is waited for', async () => {
  const repo = TestRepository.create();
  const { location } = (await repo.open()).repository;
  const theirs = writeGitFile(repo, 'description.lock', '');

  const replacing = LockFile.replace(location, location.gitDir, 'description', 'ours\n');
  rmSync(theirs);
  await replacing;

  expect(repo.read('.git/description')).toBe('ours\n');
  expect(locksIn(repo)).toEqual([]);
});
