import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'vitest';
import { BACKENDS, REF_FORMAT } from '../support/repository.ts';
import { stage, variantsOf } from './recovery.ts';
import { fractions, LONG, runSabotaged, SCALE, World } from './support.ts';

/** Fewer for a reftable, which takes each reflog line back through a process of its own. */
const BRANCHES_IN_LONG_RUN = REF_FORMAT === 'files' ? 100 : 20;
const BRANCHES = SCALE === 1 ? 8 : BRANCHES_IN_LONG_RUN;

const CASES = [
  { words: ['delete', 'b*', '--force'] },
  { words: ['rename', 'b*', 'b*/old'] },
  { words: ['archive', 'b*'] },
  { words: ['delete', 'b*', '--push', '--force'] },
  { words: ['rename', 'b*', 'c*', '--push'] },
];

function crowdedWorld() {
  const world = World.create();
  const { repository } = world;
  const commits = Array.from(
    { length: BRANCHES },
    (_, index) =>
      `commit refs/heads/b${index}\ncommitter T <t@example.com> ${index} +0000\ndata 0\nfrom main\n`,
  );

  repository.git('fast-import', '--quiet', { input: commits.join('') });
  repository.git('pack-refs', '--all');
  repository.git('push', '-q', '-u', 'origin', 'refs/heads/b*');

  return world;
}

function hasEnded(child) {
  return child.exitCode !== null || child.signalCode !== null;
}

/** Kills soon after a step has begun, which may be in the middle of a write or of git's work. */
function killer(step, delay, killsGit) {
  return async (child, { steps, gits }) => {
    while (!hasEnded(child) && steps().length < step) await sleep(1);
    await sleep(delay);
    child.kill('SIGKILL');

    for (const pid of killsGit ? gits() : []) {
      try {
        process.kill(-pid, 'SIGKILL');
      } catch {
        // It has ended, or only reads and so leads no process group.
      }
    }
  };
}

for (const [index, variant] of variantsOf(CASES, BACKENDS).entries()) {
  if (SCALE === 1 && index % 5 !== 0) continue;

  test(`killed at random moments: ${variant.title}`, LONG, async () => {
    const world = crowdedWorld();
    const { line, steps, expectRecovery } = await stage(world, variant);
    const gitSteps = steps.flatMap((step, place) => (step.startsWith('git ') ? place + 1 : []));
    const moments = fractions(variant.title, Math.ceil(SCALE / 5));
    let halfDone = 0;

    for (const [round, moment] of moments.entries()) {
      const damaged = world.copy();
      const killsGit = round % 2 === 0 && gitSteps.length > 0;
      const step = killsGit
        ? gitSteps[Math.floor(moment * gitSteps.length)]
        : Math.ceil(moment * steps.length);
      const delay = (moment * 10_000) % (killsGit ? 40 : 5);

      await runSabotaged(damaged.repository, line, { whileRunning: killer(step, delay, killsGit) });

      // Nothing proves whose a killed git's locks are, so the user is told to remove them.
      if (killsGit) for (const lock of damaged.locks()) rmSync(lock);
      if (await expectRecovery(damaged)) halfDone++;
    }

    if (SCALE > 1) console.info(`random: ${moments.length} kills, ${halfDone} half done`);
  });
}
