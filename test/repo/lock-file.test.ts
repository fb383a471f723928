import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Config } from '../../src/model/config.ts';
import { LockFile, releaseAbandonedLocks } from '../../src/repo/files/lock-file.ts';
import { writeRulesOf } from '../../src/repo/files/write-rules.ts';
import { TestRepository } from '../support/repository.ts';
import { locksIn, writeGitFile } from './support.ts';

test("after a crash our own locks are released, and never another's in the same place", async () => {
  const repo = TestRepository.create();
  const { location } = (await repo.open()).repository;
  for (const name of ['config', 'HEAD'])
    await LockFile.acquire(writeRulesOf(location, new Config([])), location.gitDir, name);
  rmSync(`${repo.gitDir}/HEAD.lock`);
  writeGitFile(repo, 'HEAD.lock', '');

  releaseAbandonedLocks(location);

  expect(locksIn(repo)).toEqual(['HEAD.lock']);
});
