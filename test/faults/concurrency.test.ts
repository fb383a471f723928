import { describe, expect, test } from 'vitest';
import { BACKENDS } from '../support/repository.ts';
import { expectRestorable } from './restorable.ts';
import {
  beforeGit,
  expectSound,
  historyOf,
  LONG,
  runProcess,
  runProgram,
  SCALE,
  World,
} from './support.ts';

describe('after the last plan, while objects are being packed', () => {
  async function deleteDuring(script) {
    const { repository } = World.create();
    repository.git('branch', '--track', 'a', 'main');
    const meddling = beforeGit('pack-objects', `(${script}) </dev/null >&2`);

    return { repository, ...(await repository.run('delete', 'a', '-y', meddling)) };
  }

  test('a branch that is checked out stays', async () => {
    const { repository, stderr } = await deleteDuring('git switch -q a');

    expect(stderr).toContain('skipped a: checked out here');
    expect([repository.branches(), await historyOf(repository)]).toEqual([['a', 'main'], []]);
  });

  test('a branch that gets a commit is judged again', async () => {
    const { repository, stderr } = await deleteDuring(
      'git branch -f a $(git commit-tree -p a -m More a^{tree})',
    );

    expect(stderr).toContain('skipped a: 1 commit exists nowhere else');
    expect([repository.branches(), await historyOf(repository)]).toEqual([['a', 'main'], []]);
  });

  test('a config line that is written is not lost', async () => {
    const { repository } = await deleteDuring('git config branch.a.description Late');

    expect(repository.git('config', 'branch.a.description')).toBe('Late');
  });
});

test(
  'two instances lose nothing while git commits, fetches, packs and collects',
  LONG,
  async () => {
    const { repository, server } = World.create();
    const rounds = 1 + SCALE;
    const commits = [];
    const settings = [];
    const ids = [];
    let isOver = false;

    repository.git('config', 'gc.reflogExpire', 'never');
    for (let round = 0; round < rounds; round++) {
      for (const side of [0, 1])
        repository.git('branch', '--track', `own-${side}-${round}`, 'main');
    }

    /** Any git may meet a lock and give up. Gives the output of one that did not. */
    async function git(...args) {
      const { code, stdout } = await runProcess('git', args, { cwd: repository.path });

      return code === 0 ? stdout.trim() : null;
    }

    async function instance(side) {
      for (let round = 0; round < rounds; round++) {
        for (const words of [
          ['delete', 'hot-*', `own-${side}-${round}`, '--force'],
          [['undo'], ['rename', 'hot-*', `warm-${side}-${round}-*`], ['archive', 'hot-*']][
            round % 3
          ],
        ]) {
          const line = ['--backend', BACKENDS.at(-side), ...words, '--yes', '--json'];
          const { stdout, stderr } = await runProgram(repository, line);

          expect(stderr).toMatch(/^(?:refs-tui: .*\n)*$/);
          if (stdout) ids.push(JSON.parse(stdout).id);
        }
      }
    }

    async function committer() {
      for (let count = 0; !isOver; count++) {
        const name = `refs/heads/hot-${count % 3}`;
        const old = await git('rev-parse', '-q', '--verify', name);
        const oid = await git('commit-tree', '-p', old ?? 'main', '-m', `${count}`, 'main^{tree}');

        if ((await git('update-ref', name, oid, old ?? '')) !== null) commits.push(oid);
        if ((await git('config', '--add', 'test.count', `${count}`)) !== null) settings.push(count);
        await new Promise((resolve) => setTimeout(resolve, 300));
      }
    }

    async function housekeeper() {
      for (let count = 0; !isOver; count++) {
        server.git('branch', `new-${count}`, 'main');
        for (const args of [['fetch', '-q'], ['pack-refs', '--all'], ['gc']]) await git(...args);
      }
    }

    const instances = Promise.all([instance(0), instance(1)]).finally(() => (isOver = true));
    await Promise.all([instances, committer(), housekeeper()]);

    const reported = ids.filter((id) => id !== null);
    const recorded = (await historyOf(repository)).map(({ id }) => id);
    expect(new Set(reported).size).toBe(reported.length);
    expect(reported.length).toBeGreaterThan(0);
    expect(recorded).toEqual(expect.arrayContaining(reported));
    expect(repository.git('config', '--get-all', 'test.count')).toBe(settings.join('\n'));
    expectSound(repository);
    await expectRestorable(repository, commits);

    if (SCALE > 1) console.info(`together: ${recorded.length} changes, ${commits.length} commits`);
  },
);
