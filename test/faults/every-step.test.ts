import { expect, test } from 'vitest';
import { BACKENDS } from '../support/repository.ts';
import { fallBehind } from '../support/upstreams.ts';
import { stage, variantsOf } from './recovery.ts';
import { fractions, LONG, runSabotaged, SCALE, World } from './support.ts';

/** A short run tries one seeded step of some cases. From this scale on, all are tried. */
const EXHAUSTIVE_SCALE = 20;

function withBranches(repository, ...names) {
  for (const name of names) {
    repository.branchWithWork(name);
    repository.git('config', `branch.${name}.description`, `About ${name}`);
  }
}

function published(repository) {
  withBranches(repository, 'a');
  repository.git('push', '-q', '-u', 'origin', 'a');
}

const CASES = [
  {
    words: ['delete', 'packed', 'deep/loose', 'alias', '--force'],
    prepare(repository) {
      withBranches(repository, 'packed');
      repository.git('pack-refs', '--all');
      withBranches(repository, 'deep/loose');
      repository.git('symbolic-ref', 'refs/heads/alias', 'refs/heads/main');
    },
  },
  {
    words: ['rename', 'x', 'x/y'],
    prepare(repository) {
      withBranches(repository, 'x');
      repository.git('switch', '-q', 'x');
    },
  },
  {
    words: ['rename', 'v*', 'vv*'],
    prepare(repository) {
      withBranches(repository, 'v', 'vv');
      repository.git('switch', '-q', 'v');
    },
  },
  {
    words: ['rename', '--tags', 'v1', 'v2'],
    prepare: (repository) => repository.git('tag', '-m', 'Notes', 'v1'),
  },
  { words: ['archive', 'a'], prepare: (repository) => withBranches(repository, 'a') },
  { words: ['delete', 'a', '--push', '--force'], prepare: published },
  { words: ['rename', 'a', 'b', '--push'], prepare: published },
  {
    words: ['update', '--all'],
    needsGit: true,
    prepare(repository) {
      fallBehind(repository).git('branch', 'twin');
      repository.git('branch', '-u', 'origin/main', 'twin');
    },
  },
  {
    words: ['recover', 'a'],
    needsGit: true,
    prepare(repository) {
      // Only the first try would write the cache, and so have more steps than the rest.
      repository.git('config', 'refs-tui.cache', 'false');

      // Since it has landed, its undo needs no --force.
      repository.git('cherry-pick', repository.branchWithWork('a'));
      repository.git('branch', '-D', 'a');
    },
  },
];

/** Runs a case with a fault at some of its steps, given as a function of their number. */
async function tryFaults(kind, variant, choose) {
  const world = World.create();
  variant.prepare(world.repository);

  const { line, steps, expectRecovery } = await stage(world, variant);
  const chosen = choose(steps.length);

  for (const step of chosen) {
    const damaged = world.copy();
    const { signal, stderr } = await runSabotaged(damaged.repository, line, { kind, step });

    try {
      if (kind === 'kill') expect(signal).toBe('SIGKILL');
      else expect(stderr).toMatch(/^(?:refs-tui: .*no space left.*\n)?$/);
      await expectRecovery(damaged);
    } catch (error) {
      error.message = `at step ${step} (${steps[step - 1]}): ${error.message}`;
      throw error;
    }
  }

  if (SCALE > 1) console.info(`${kind}: ${chosen.length} of ${steps.length} steps`);
}

function someSteps(topic, count) {
  return (total) => fractions(topic, count).map((share) => 1 + Math.floor(share * total));
}

const everyStep = (total) => Array.from({ length: total }, (_, index) => index + 1);
const variants = variantsOf(CASES, BACKENDS);

for (const [index, variant] of variants.entries()) {
  const { title } = variant;
  if (SCALE === 1 && index % 5 !== 0) continue;

  test(`killed: ${title}`, LONG, () =>
    tryFaults('kill', variant, SCALE >= EXHAUSTIVE_SCALE ? everyStep : someSteps(title, SCALE)),
  );

  if (SCALE > 1 || index % 15 === 0) {
    test(`disk fills up: ${title}`, LONG, () =>
      tryFaults('full', variant, someSteps(`full ${title}`, Math.ceil(SCALE / 4))),
    );
  }
}
