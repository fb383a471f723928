import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { watchRefStore } from '../../src/repo/files/watch.ts';
import { scratchFolder, TestRepository } from '../support/repository.ts';

test.each([false, true])('every kind of change is noticed (polling: %s)', async (alwaysPolls) => {
  const repository = TestRepository.create();
  const linked = join(scratchFolder(), 'linked');
  const { location } = (await repository.open()).repository;
  let changes = 0;
  onTestFinished(watchRefStore(location, () => changes++, { alwaysPolls }));

  for (const command of [
    ['branch', 'a/b/c'],
    ['pack-refs', '--all'],
    ['branch', '-D', 'a/b/c'],
    ['config', 'refs-tui.base', 'main'],
    ['worktree', 'add', '-q', '--detach', linked],
    ['-C', linked, 'commit', '-q', '--allow-empty', '-m', 'Elsewhere'],
  ]) {
    changes = 0;
    repository.git(...command);
    await expect
      .poll(() => changes, { timeout: 30_000, message: command.join(' ') })
      .toBeGreaterThan(0);
  }
});
