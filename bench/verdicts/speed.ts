// The floor for verdicts is `git log -p -U0 --all`, which reads every change once.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { PseudoTerminal } from '../../scripts/pseudo-terminal.ts';
import {
  compare,
  gitAt,
  megabytesOf,
  printRows,
  REFS_TUI,
  timeCommand,
  type Bench,
  type Contender,
  type Sample,
} from '../measure.ts';
import { buildChangelog, buildUpdates, FETCHED, type Fate } from './projects.ts';
import { buildVerdictWorkload, runUsualScript } from './workload.ts';

/** The slow rows are not worth more runs than this. */
const MOST_RUNS = 3;
const TOPIC_ROW = /^.{0,8}(?:landed|fetched-in|abandoned|topic)[/-]\d+ /;
const VERDICT = / (?:squashed|rebased|unmerged|partial|\d+ unique)\b/;
const END_KEY = '\x1b[F';

const PROJECTS = [
  {
    name: 'updates-300',
    title: '300 updates of a lock file',
    build: (folder: string) => buildUpdates(folder, 300),
  },
  {
    name: 'updates-1500',
    title: '1,500 updates of a lock file',
    build: (folder: string) => buildUpdates(folder, 1500),
  },
  {
    name: 'changelog-2000',
    title: '2,000 branches and a changelog',
    build: (folder: string) => buildChangelog(folder, 2000),
  },
];

function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'utf8').trim();
  } catch {
    return '';
  }
}

/** A child that is not yet git shares all its memory with its parent, so it does not count. */
function megabytesWithGits(pid: number): number | undefined {
  const own = megabytesOf(pid, 'VmRSS');
  const gits = readProc(`${pid}/task/${pid}/children`)
    .split(' ')
    .filter((child) => readProc(`${child}/comm`) === 'git');

  return own && gits.reduce((sum, git) => sum + (megabytesOf(Number(git), 'VmRSS') ?? 0), own);
}

/** Measures one repository, with a cache folder of its own. */
class Subject {
  readonly #env: { XDG_CACHE_HOME: string };

  constructor(
    private readonly bench: Bench,
    private readonly cwd: string,
  ) {
    this.#env = { XDG_CACHE_HOME: join(bench.workloads.folder, 'cache') };
  }

  get floor(): Contender {
    const command = ['git', 'log', '-p', '-U0', '--all'];

    return {
      name: `${gitAt('git').name} log -p -U0 --all`,
      run: async () => ({
        ...(await timeCommand(this.bench, this.cwd, command)),
        answer: undefined,
      }),
    };
  }

  emptyCache(): void {
    rmSync(this.#env.XDG_CACHE_HOME, { recursive: true, force: true });
  }

  /** Times all verdicts against `base`, and checks each against the truth. */
  async status(base: string, hasLanded: (branch: string) => boolean): Promise<Sample> {
    const command = [...REFS_TUI, 'status', '--json', '--base', base];
    const { output, milliseconds, megabytes } = await timeCommand(this.bench, this.cwd, command, {
      env: this.#env,
      measure: megabytesWithGits,
    });
    const statuses: { ref: string; verdict: string }[] = JSON.parse(output);

    for (const { ref, verdict } of statuses) {
      const branch = ref.slice('refs/heads/'.length);
      const truth = hasLanded(branch) ? 'squashed' : 'unmerged';

      if (![FETCHED, 'main'].includes(branch) && verdict !== truth) {
        throw new Error(`${branch} is called ${verdict}, but was made ${truth}`);
      }
    }

    return { milliseconds, megabytes };
  }

  /** With an empty cache: from the start, or from a jump to the oldest rows, until all have verdicts. */
  async rowsInSight(page: 'first' | 'last'): Promise<Sample> {
    this.emptyCache();

    let start = performance.now();
    const options = { cwd: this.cwd, env: this.#env, columns: 120, rows: 50 };
    const terminal = new PseudoTerminal(REFS_TUI, options);
    const rows = () => terminal.lines.filter((line) => TOPIC_ROW.test(line));

    try {
      await terminal.waitFor(() => terminal.text.includes('newest first') && rows().length > 0);
      if (page === 'last') {
        start = performance.now();
        terminal.type(END_KEY);
        await terminal.waitFor(() =>
          rows().some((row) => /(?:abandoned\/|landed\/|topic-)1 /.test(row)),
        );
      }
      await terminal.waitFor(() => rows().every((row) => VERDICT.test(row)));

      return { milliseconds: terminal.lastOutputAt - start };
    } finally {
      await terminal.kill();
    }
  }
}

async function measureRows(subject: Subject, runs: number): Promise<void> {
  await compare(
    '… rows in sight, cold, from the start',
    runs,
    () => subject.rowsInSight('first'),
    [],
  );
  await compare('… the oldest rows, cold, from `End`', runs, () => subject.rowsInSight('last'), []);
}

async function measureProject(subject: Subject, title: string, runs: number): Promise<void> {
  const hasFate = (fates: readonly Fate[]) => (branch: string) =>
    fates.some((fate) => branch.startsWith(`${fate}/`));
  const samples = { cold: [] as Sample[], again: [] as Sample[], fetched: [] as Sample[] };

  // One cold run fills the cache for the warm ones, which are reported in rows of their own.
  async function coldThenWarm(): Promise<Sample> {
    subject.emptyCache();
    samples.cold.push(await subject.status('main', hasFate(['landed'])));
    samples.again.push(await subject.status('main', hasFate(['landed'])));
    samples.fetched.push(await subject.status(FETCHED, hasFate(['landed', 'fetched-in'])));

    return samples.cold.at(-1)!;
  }

  await compare(`Verdicts, cold, ${title}`, runs, coldThenWarm, [subject.floor]);
  printRows('… again', samples.again, [{ name: 'cold', samples: samples.cold }]);
  printRows('… after a fetch of 3 squashes', samples.fetched, [
    { name: 'cold', samples: samples.cold },
  ]);
  await measureRows(subject, runs);
}

/** Small files and short branches, on which the usual script can be waited for. */
async function measureTopics(bench: Bench, runs: number): Promise<void> {
  const { workloads } = bench;
  const source = join(workloads.folder, 'topics');
  rmSync(source, { recursive: true, force: true });

  const { branches, squashed } = buildVerdictWorkload(source);
  const subject = new Subject(bench, source);

  function cold(): Promise<Sample> {
    subject.emptyCache();

    return subject.status('main', (branch) => squashed.includes(branch));
  }

  // The script writes commits, and misses a few squashes; it must only not find any that is none.
  async function script(): Promise<Sample> {
    const copy = workloads.copyOf(source);
    const start = performance.now();
    const found = runUsualScript(copy, branches);
    if (found.some((name) => !squashed.includes(name)))
      throw new Error('the usual script disagrees');

    return { milliseconds: performance.now() - start };
  }

  await compare('Verdicts, cold, 500 branches of small files', runs, cold, [
    subject.floor,
    { name: 'merge-base, commit-tree and cherry', run: script },
  ]);
  await measureRows(subject, runs);
}

export async function verdicts(bench: Bench): Promise<void> {
  const runs = Math.min(MOST_RUNS, bench.runs);

  for (const { name, title, build } of PROJECTS) {
    await measureProject(new Subject(bench, bench.workloads.made(name, build)), title, runs);
  }
  await measureTopics(bench, runs);
}
