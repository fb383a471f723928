import { compare, digest, gitAt, REFS_TUI, timeCommand, type Bench } from './measure.ts';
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
