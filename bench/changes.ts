import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { compare, digest, gitAt, REFS_TUI, timeCommand, type Bench } from './measure.ts';
import { buildVerdictWorkload, runUsualScript } from './verdicts-workload.ts';
import { git } from './workloads.ts';

export async function deleting(bench: Bench): Promise<void> {
  const source = bench.workloads.branches(10_000);
  const names = git(source, ['branch', '--list', '--format=%(refname:lstrip=2)', 'inactive-*'])
    .trim()
    .split('\n');

  const onCopy = (command: readonly string[]) => async () => {
    const copy = bench.workloads.copyOf(source);
    const sample = await timeCommand(bench, copy, command);

    return { ...sample, answer: digest(git(copy, ['show-ref'])) };
  };

  await compare(
    'Deleting 2,000 of 10,000 branches, journal included',
    bench.runs,
    onCopy([...REFS_TUI, 'delete', '--force', '--yes', 'inactive-*']),
    [{ name: `${gitAt('git').name} branch -D`, run: onCopy(['git', 'branch', '-D', ...names]) }],
  );
}

export async function verdicts(bench: Bench): Promise<void> {
  const source = mkdtempSync(join(bench.workloads.folder, 'verdicts-'));
  const { branches, squashed } = buildVerdictWorkload(source);

  async function ours() {
    const sample = await timeCommand(bench, source, [...REFS_TUI, 'status', '--json']);
    const statuses: { ref: string; verdict: string }[] = JSON.parse(sample.output);
    const landed = statuses.filter(
      ({ verdict }) => verdict === 'squashed' || verdict === 'rebased',
    );

    if (
      landed
        .map(({ ref }) => ref.slice('refs/heads/'.length))
        .sort()
        .join() !== squashed.toSorted().join()
    ) {
      throw new Error('the verdicts differ from how the branches were made');
    }

    return sample;
  }

  // The script writes commits, and misses a few squashes; it must only not find any that is none.
  async function script() {
    const copy = bench.workloads.copyOf(source);
    const start = performance.now();
    const found = runUsualScript(copy, branches);
    if (found.some((name) => !squashed.includes(name)))
      throw new Error('the usual script disagrees');

    return { milliseconds: performance.now() - start };
  }

  try {
    await compare('Verdicts for 500 unmerged branches', Math.min(3, bench.runs), ours, [
      { name: 'merge-base, commit-tree and cherry', run: script },
    ]);
  } finally {
    rmSync(source, { recursive: true });
  }
}
