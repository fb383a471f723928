import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { PseudoTerminal } from '../scripts/pseudo-terminal.ts';
import { untilQuiet } from './keys.ts';
import {
  compare,
  megabytesOf,
  note,
  percentile,
  REFS_TUI,
  timeCommand,
  type Bench,
} from './measure.ts';
import { timeToScreen } from './start-up.ts';
import { BRANCH_NAME, git } from './workloads.ts';

/** One change every two seconds for an hour, made as fast as they show. */
const REFRESHES = 1800;
const IDLE_SECONDS = 20;
const PAGE_DOWN = '\x1b[6~';
const LINES_ABOVE_ROWS = 3;

async function withScreen(
  cwd: string,
  work: (terminal: PseudoTerminal) => Promise<void> | void,
): Promise<void> {
  const terminal = new PseudoTerminal(REFS_TUI, { cwd, columns: 160, rows: 50 });

  try {
    await terminal.waitFor('newest first');
    await untilQuiet(terminal, 5000);
    await work(terminal);
  } finally {
    await terminal.kill();
  }
}

/** In Linux's ticks, which are hundredths of a second. */
function processorTime(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]!.split(' ');

  return Number(fields[11]) + Number(fields[12]);
}

function byQuarter(sizes: readonly number[]): string {
  const medians = [0, 1, 2, 3].map((part) =>
    percentile(sizes.slice((part * sizes.length) / 4, ((part + 1) * sizes.length) / 4), 0.5),
  );

  return `${medians.map((size) => size.toFixed(0)).join(', ')} MB`;
}

async function refreshForAnHour(cwd: string, terminal: PseudoTerminal): Promise<void> {
  const tip = git(cwd, ['commit-tree', '-m', 'Newest', '-p', 'main', 'main^{tree}']).trim();
  const sizes: number[] = [];
  const delays: number[] = [];

  for (let number = 1; number <= REFRESHES; number++) {
    const start = performance.now();

    git(
      cwd,
      ['update-ref', '--stdin'],
      `create refs/heads/live-${number}-x ${tip}\ndelete refs/heads/live-${number - 1}-x\n`,
    );
    await terminal.waitFor(`live-${number}-x`);
    delays.push(terminal.lastOutputAt - start);
    sizes.push(megabytesOf(terminal.process.pid, 'VmRSS')!);
  }

  note(
    `Memory in each quarter of ${REFRESHES.toLocaleString('en')} live refreshes, 10,000 branches`,
    byQuarter(sizes),
  );
  note(
    'From an outside change to its frame, slowest of those',
    `${Math.max(...delays).toFixed(0)} ms`,
  );
}

/** Pages through every row, a screen at a time, so that each one is really drawn. */
async function scrollThrough(terminal: PseudoTerminal, count: number): Promise<void> {
  const cursorRow = () => terminal.lines.find((line) => line.startsWith('▌'))?.slice(0, 60);
  const pageHeight = terminal.lines.findIndex((line) => line.startsWith(' ──')) - LINES_ABOVE_ROWS;
  const sizes: number[] = [];

  for (let row = pageHeight; row < count; row += pageHeight) {
    const before = cursorRow();

    terminal.type(PAGE_DOWN);
    await terminal.waitFor(() => ![before, undefined].includes(cursorRow()));
    sizes.push(megabytesOf(terminal.process.pid, 'VmRSS')!);
  }

  note(
    `Memory in each quarter of scrolling through ${count.toLocaleString('en')} rows`,
    byQuarter(sizes),
  );
}

export async function scrolling({ workloads }: Bench): Promise<void> {
  if (process.platform !== 'linux') return note('Memory while scrolling', 'measured on Linux only');

  await withScreen(workloads.branches(100_000), (terminal) => scrollThrough(terminal, 100_000));
}

export async function memory({ workloads }: Bench): Promise<void> {
  if (process.platform !== 'linux') return note('Memory', 'measured on Linux only');

  for (const count of [10_000, 100_000]) {
    await withScreen(workloads.branches(count), async ({ process: { pid } }) => {
      const before = processorTime(pid);
      await sleep(IDLE_SECONDS * 1000);

      const share = (processorTime(pid) - before) / IDLE_SECONDS;
      note(
        `Peak memory with all loaded, then idle load, ${count.toLocaleString('en')} branches`,
        `${megabytesOf(pid)!.toFixed(0)} MB, ${share.toFixed(1)}% of a core`,
      );
    });
  }

  const copy = workloads.copyOf(workloads.branches(10_000));
  await withScreen(copy, (terminal) => refreshForAnHour(copy, terminal));
}

/** The "peer" is refs-tui itself on a tenth of the refs, so linear growth is a ratio of ten. */
export async function growth(bench: Bench): Promise<void> {
  const [small, large] = [bench.workloads.branches(100_000), bench.workloads.branches(1_000_000)];
  const works = {
    'First rows': (cwd: string) => timeToScreen(REFS_TUI, cwd, BRANCH_NAME),
    'Rows sorted by date': (cwd: string) => timeToScreen(REFS_TUI, cwd, /newest first/),
    '`list`, short names': async (cwd: string) => ({
      ...(await timeCommand(bench, cwd, [...REFS_TUI, 'list', '--format=%(refname:short)'])),
      answer: undefined,
    }),
  };

  for (const [work, run] of Object.entries(works)) {
    await compare(`${work}, 1,000,000 branches`, Math.min(3, bench.runs), () => run(large), [
      { name: '100,000 branches', run: () => run(small) },
    ]);
  }
}
