import { expect } from 'vitest';
import { expectSound, historyOf, runSabotaged } from './support.ts';

/**
 * Sets up a command to be cut short: `words`, or with `isUndo` the undo of them after a prune.
 * Gives the world to copy for each try, the command line, a clean run's steps, and the check.
 */
export async function stage(world, { backend, words, isUndo }) {
  const original = world.state();
  const run = (repository, ...rest) => repository.run('--backend', backend, ...rest, '--yes');

  if (isUndo) {
    expect((await run(world.repository, ...words)).code).toBe(0);
    world.repository.dropUnreachable();
  }

  const line = ['--backend', backend, ...(isUndo ? ['undo'] : words), '--yes'];
  const rehearsal = world.copy();
  const { code, stderr, steps } = await runSabotaged(rehearsal.repository, line);
  expect([code, stderr]).toEqual([0, '']);

  // The line that a rename adds to a reflog has the time of its run.
  const timeless = (state) => JSON.stringify(state).replace(/@\{\d+/g, '');
  const wholeStates = [world.state(), rehearsal.state()].map(timeless);

  async function expectRecovery(damaged) {
    const { repository } = damaged;
    expectSound(repository);

    const isHalfDone = !wholeStates.includes(timeless(damaged.state()));
    const undo = await run(repository, 'undo');

    if (isHalfDone) expect(undo.stderr).toContain('was interrupted');
    if (undo.code !== 0) expect(undo.stderr).toMatch(/^refs-tui: there is nothing to undo;.*\n$/);
    expect(damaged.state()).toEqual(original);
    expect(damaged.locks()).toEqual([]);
    expectSound(repository);

    const operations = (await historyOf(repository)).filter(({ action }) => action !== 'undo');
    expect(operations.filter(({ status }) => status !== 'undone')).toEqual([]);
    damaged.remove();

    return isHalfDone;
  }

  return { line, steps, expectRecovery };
}

/** Each case on each backend that can do it, as the operation and as its undo. */
export function variantsOf(cases, backends) {
  return cases.flatMap((each) =>
    backends
      .filter((backend) => backend === 'git' || !(each.needsGit || each.words.includes('--push')))
      .flatMap((backend) =>
        [false, true].map((isUndo) => ({
          ...each,
          backend,
          isUndo,
          title: `${isUndo ? 'undo of ' : ''}${each.words.join(' ')} (${backend})`,
        })),
      ),
  );
}
