import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PseudoTerminal } from '../scripts/pseudo-terminal.ts';
import {
  compare,
  findOnPath,
  megabytesOf,
  REFS_TUI,
  type Bench,
  type Contender,
  type Sample,
} from './measure.ts';
import { BRANCH_NAME, git } from './workloads.ts';

/** The time until `wanted` is on screen. Whatever looks like a branch there must be a real one. */
export async function timeToScreen(
  command: readonly string[],
  cwd: string,
  wanted: RegExp,
): Promise<Sample> {
  const start = performance.now();
  const terminal = new PseudoTerminal(command, { cwd, columns: 120, rows: 40 });

  try {
    await terminal.waitFor(wanted);
    const sample = {
      milliseconds: terminal.lastOutputAt - start,
      megabytes: megabytesOf(terminal.process.pid),
    };
    const shown = new RegExp(`${BRANCH_NAME.source}(?=\\s)`).exec(terminal.text)?.[0];
    if (shown) git(cwd, ['show-ref', '--verify', '-q', `refs/heads/${shown}`]);

    return sample;
  } finally {
    await terminal.kill();
  }
}

function peersFor({ workloads }: Bench, cwd: string, wanted = BRANCH_NAME): Contender[] {
  const settings = join(workloads.folder, 'lazygit');
  const commands = {
    lazygit: ['lazygit', '-ucd', settings, 'branch'],
    tig: ['tig', 'refs'],
    fzf: [
      'sh',
      '-c',
      "git for-each-ref --sort=-committerdate --format='%(refname:short) %(subject)' refs/heads/ | fzf",
    ],
  };

  mkdirSync(settings, { recursive: true });
  writeFileSync(
    join(settings, 'config.yml'),
    'disableStartupPopups: true\nupdate: {method: never}\ngit: {autoFetch: false}\n',
  );

  return Object.entries(commands)
    .filter(([name]) => findOnPath(name).length > 0)
    .map(([name, command]) => ({ name, run: () => timeToScreen(command, cwd, wanted) }));
}

function firstRows(bench: Bench, what: string, cwd: string, wanted = BRANCH_NAME): Promise<void> {
  return compare(
    `First rows, ${what}`,
    bench.runs,
    () => timeToScreen(REFS_TUI, cwd, wanted),
    peersFor(bench, cwd, wanted),
  );
}

export async function startUp(bench: Bench): Promise<void> {
  const { workloads, repository, runs } = bench;

  if (repository) {
    const branch = git(repository, ['branch', '--show-current']).trim().slice(-8);

    return firstRows(bench, repository, repository, new RegExp(branch.replace(/\W/g, '.')));
  }

  for (const count of [200, 10_000, 100_000])
    await firstRows(bench, `${count.toLocaleString('en')} branches`, workloads.branches(count));

  const largest = workloads.branches(100_000);
  await compare(
    'The same, until sorted by date',
    runs,
    () => timeToScreen(REFS_TUI, largest, /newest first/),

    // Its first rows are already in that order.
    peersFor(bench, largest).filter(({ name }) => name === 'lazygit'),
  );
  await firstRows(bench, '10,000 loose branches', workloads.loose());

  const [hidden, plain] = [workloads.hidden(), workloads.branches(200)];
  await compare(
    'First rows, 200 branches and 1,000,000 other refs',
    runs,
    () => timeToScreen(REFS_TUI, hidden, BRANCH_NAME),
    [{ name: 'refs-tui without those', run: () => timeToScreen(REFS_TUI, plain, BRANCH_NAME) }],
  );
}
