import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { simulateProject } from '../../bench/verdicts/simulation.ts';
import { buildVerdictWorkload, runUsualScript } from '../../bench/verdicts/workload.ts';
import { hasLanded } from '../../src/model/verdict.ts';
import { RightOfWay } from '../../src/verdicts/right-of-way.ts';
import { SCALE, scratchFolder, TestRepository } from '../support/repository.ts';
import { finderFor, Project, text } from './support.ts';

test('in random histories, no unlanded work is called landed, and landed work is found', async () => {
  const sources = Array.from({ length: 12 }, (_, file) =>
    text({ 0: `file ${file}`, 8: '}', 9: '', 18: '}', 19: '', 28: '}', 29: '' }),
  );
  const [numRuns, branches] = SCALE === 1 ? [1, 40] : [2 * SCALE, 60];
  const found = [];

  await fc.assert(
    fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), async (seed) => {
      const repository = TestRepository.create({ empty: true });
      const options = { seed, sources, branches, openAtOnce: 5, commitsBetween: 1 };
      const outcomes = simulateProject(repository.path, options);
      const { finder, tips } = await finderFor(
        repository,
        outcomes.map(({ name }) => name),
      );
      await finder.find(tips);

      for (const [position, { name, fate }] of outcomes.entries()) {
        const verdict = finder.get(tips[position]);

        if (fate === 'unlanded') expect(verdict.kind, name).toMatch(/^(?:unmerged|partial)$/);
        else found.push(hasLanded(verdict));
      }
    }),
    { seed: 4, numRuns },
  );

  expect(found.filter(Boolean).length / found.length).toBeGreaterThanOrEqual(0.98);
}, 0);

describe('with many branches', () => {
  let repository, branches, squashed;

  beforeAll(() => {
    repository = new TestRepository(scratchFolder());
    ({ branches, squashed } = buildVerdictWorkload(repository.path, 90));
  });

  const landedOf = (finder, tips) => branches.filter((_, at) => hasLanded(finder.get(tips[at])));

  test('overlapping calls agree with the truth, and progress reaches the end', async () => {
    const { finder, tips } = await finderFor(repository, branches);
    const reports = [];
    expect(finder.get(tips[0])).toBeUndefined();

    await Promise.all([
      finder.find(tips, { onProgress: (done, total) => reports.push([done, total]) }),
      finder.find(tips.slice(-5)),
    ]);

    expect(landedOf(finder, tips)).toEqual(squashed);
    expect(reports.at(-1)).toEqual([90, 90]);
    expect(reports).toEqual(reports.toSorted(([left], [right]) => left - right));
  });

  test('a cancelled call spoils neither one beside it nor one after it', async () => {
    const { finder, tips } = await finderFor(repository, branches);
    const controller = new AbortController();
    const cancelled = finder.find(tips, {
      signal: controller.signal,
      onProgress: () => controller.abort(),
    });
    const beside = finder.find(tips.slice(0, 2));

    await expect(cancelled).rejects.toMatchObject({ name: 'AbortError' });
    await beside;
    expect(finder.get(tips[1])).toMatchObject({ kind: 'squashed' });
    expect(tips.map((tip) => finder.get(tip))).toContain(undefined);

    await finder.find(tips);
    expect(landedOf(finder, tips)).toEqual(squashed);
  });

  test('the usual script, which the benchmark compares with, finds squashes there', () => {
    expect(runUsualScript(repository.path, branches.slice(0, 3))).toEqual(squashed.slice(0, 2));
  });
});

test('commits made after the first call are judged too, and a missing one is unknown', async () => {
  const project = Project.start();
  const { finder, tips } = await finderFor(project, ['main']);
  await finder.find(tips);

  const later = project.branchWithWork('later', 2);
  const missing = '1'.repeat(later.length);
  await finder.find([later, missing]);

  expect(finder.get(later)).toMatchObject({ kind: 'unmerged', commits: 2 });
  expect(finder.get(missing)).toMatchObject({ kind: 'unknown' });
});

test('a large job waits while a small one runs, also if that fails', async () => {
  const rightOfWay = new RightOfWay();
  const events = [];
  const small = rightOfWay.take(
    nextTurn().then(() => {
      events.push('small');
      throw new Error('cancelled');
    }),
  );

  await Promise.allSettled([rightOfWay.giveWay().then(() => events.push('large')), small]);

  expect(events).toEqual(['small', 'large']);
});
