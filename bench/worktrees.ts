import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { compare, REFS_TUI, type Bench } from './measure.ts';
import { timeToScreen } from './start-up.ts';
import { BRANCH_NAME, git, type Workloads } from './workloads.ts';

/** 200 branches, each checked out in a linked worktree. */
function withWorktrees(workloads: Workloads): string {
  const branchesIn = (folder: string) =>
    git(folder, ['for-each-ref', '--format=%(refname:short)', 'refs/heads/'])
      .split('\n')
      .filter((name) => name !== '' && name !== 'main');
  const pathsIn = (folder: string) =>
    branchesIn(join(folder, 'main')).map((_, index) => join(folder, `tree-${index}`));

  const made = workloads.made('worktrees', (folder) => {
    const main = join(folder, 'main');
    cpSync(workloads.branches(200), main, { recursive: true });

    const paths = pathsIn(folder);
    for (const [index, name] of branchesIn(main).entries())
      git(main, ['worktree', 'add', '-q', paths[index]!, name]);
  });

  // The folder got its name only once it was whole, and worktrees hold absolute paths.
  execFileSync('git', ['worktree', 'repair', ...pathsIn(made)], {
    cwd: join(made, 'main'),
    stdio: 'ignore',
  });

  return join(made, 'main');
}

export async function worktrees({ workloads, runs }: Bench): Promise<void> {
  const [crowded, plain] = [withWorktrees(workloads), workloads.branches(200)];

  await compare(
    'First rows, 200 branches in 200 worktrees',
    runs,
    () => timeToScreen(REFS_TUI, crowded, BRANCH_NAME),
    [{ name: 'refs-tui without those', run: () => timeToScreen(REFS_TUI, plain, BRANCH_NAME) }],
  );
}
