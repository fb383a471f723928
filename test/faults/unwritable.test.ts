import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { builtProgram } from '../support/program.ts';
import { BACKENDS, TestRepository } from '../support/repository.ts';
import { historyOf, runProcess } from './support.ts';

const ONE_LINE = /^refs-tui: cannot write the undo journal in .*\n$/;

describe.each(BACKENDS)('no ref moves (%s)', (backend) => {
  const words = ['--backend', backend, 'delete', 'a', '--force', '--yes'];

  test.each(['refs-tui', 'refs-tui/journal', 'refs-tui/journal/last-id/in-the-way'])(
    'when a file is at %s',
    async (obstacle) => {
      const repository = TestRepository.create();
      const path = join(repository.gitDir, obstacle);
      repository.branchWithWork('a');
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, '');
      const before = repository.state();

      const { code, stderr } = await repository.run(...words);
      expect([code, stderr]).toEqual([1, expect.stringMatching(ONE_LINE)]);
      expect(repository.state()).toEqual(before);
    },
  );

  test.each([
    ['pack', { 'large.bin': randomBytes(200_000) }, 'Short'],
    ['entry', {}, 'Long '.repeat(20_000)],
  ])('when there is no room for the %s', async (_, files, description) => {
    const repository = TestRepository.create();
    repository.git('switch', '-q', '-c', 'a');
    repository.commit('Work', files);
    repository.git('switch', '-q', 'main');
    repository.git('config', 'branch.a.description', description);
    const before = repository.state();

    const { code, stderr } = await runProcess(
      'sh',
      ['-c', 'ulimit -f 64; exec "$@"', 'sh', process.execPath, builtProgram(), ...words],
      { cwd: repository.path },
    );
    expect([code, stderr]).toEqual([1, expect.stringMatching(ONE_LINE)]);
    expect([repository.state(), await historyOf(repository)]).toEqual([before, []]);
    expect(readdirSync(join(repository.gitDir, 'refs-tui/journal'))).toEqual(['last-id']);
  });

  // Permissions mean nothing to root.
  test.skipIf(process.getuid?.() === 0)('when the journal is read-only', async () => {
    const repository = TestRepository.create();
    repository.branchWithWork('a');
    mkdirSync(join(repository.gitDir, 'refs-tui'), { mode: 0o555 });

    expect((await repository.run(...words)).stderr).toContain('it is read-only');
    expect(repository.branches()).toEqual(['a', 'main']);
  });
});
