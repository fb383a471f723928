import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Workloads } from './workloads.ts';

export const REFS_TUI = [
  process.execPath,
  fileURLToPath(new URL('../bin/refs-tui.js', import.meta.url)),
];

export interface Bench {
  readonly workloads: Workloads;
  readonly runs: number;
  /** A repository of the user's, to be measured instead of the built ones. */
  readonly repository?: string;
}

export interface Sample {
  readonly milliseconds: number;
  /** Peak memory, where the system tells. */
  readonly megabytes?: number;
  /** What it found. Samples that have one must agree. */
  readonly answer?: string;
}

export interface Contender {
  readonly name: string;
  readonly run: () => Promise<Sample>;
}

export function findOnPath(name: string): string[] {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .filter(existsSync);
}

export function gitAt(path: string): { path: string; name: string } {
  return { path, name: `git ${/\d+\.\d+/.exec(String(spawnSync(path, ['version']).stdout))?.[0]}` };
}

/** The peer for plumbing. refs-tui itself runs on the first git on PATH. */
export function newestGit(): { path: string; name: string } {
  return findOnPath('git')
    .map(gitAt)
    .sort((left, right) => right.name.localeCompare(left.name, 'en', { numeric: true }))[0]!;
}

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((left, right) => left - right)[Math.ceil(values.length * share) - 1]!;
}

/** `VmHWM` is the peak so far, and `VmRSS` the present size. Only Linux has them. */
export function megabytesOf(pid: number, field: 'VmHWM' | 'VmRSS' = 'VmHWM'): number | undefined {
  try {
    const kilobytes = new RegExp(`${field}:\\s*(\\d+)`).exec(
      readFileSync(`/proc/${pid}/status`, 'utf8'),
    )?.[1];

    return kilobytes ? Number(kilobytes) / 1024 : undefined;
  } catch {
    return undefined;
  }
}

export function digest(text: string | Buffer): string {
  return createHash('sha256').update(text).digest('hex');
}

interface CommandOptions {
  readonly env?: NodeJS.ProcessEnv;
  /** Called often; the greatest answer counts as its memory. Default: the main process's peak. */
  readonly measure?: (pid: number) => number | undefined;
}

/** Output goes to a file, so that reading it competes with nobody for a core. */
export async function timeCommand(
  { workloads }: Bench,
  cwd: string,
  [program, ...args]: readonly string[],
  { env, measure = megabytesOf }: CommandOptions = {},
): Promise<Sample & { output: string }> {
  const file = join(workloads.folder, 'output');
  const descriptor = openSync(file, 'w');
  const start = performance.now();
  const child = spawn(program!, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', descriptor, 'inherit'],
  });
  let megabytes = 0;

  const sampler = setInterval(
    () => (megabytes = Math.max(megabytes, measure(child.pid!) ?? 0)),
    10,
  );
  const code = await new Promise((resolve) => child.on('close', resolve));
  const milliseconds = performance.now() - start;

  clearInterval(sampler);
  closeSync(descriptor);
  if (code !== 0) throw new Error(`${[program, ...args].join(' ')} exited with ${String(code)}`);

  const output = readFileSync(file, 'latin1');

  return { milliseconds, megabytes, output, answer: digest(output) };
}

function medianTime(samples: readonly Sample[]): number {
  return percentile(
    samples.map(({ milliseconds }) => milliseconds),
    0.5,
  );
}

function describe(samples: readonly Sample[]): string {
  const median = medianTime(samples);
  const peak = Math.max(...samples.map(({ megabytes }) => megabytes ?? 0));
  const time =
    median < 1000
      ? `${median.toFixed(median < 100 ? 1 : 0)} ms`
      : `${(median / 1000).toFixed(2)} s`;

  return peak > 0 ? `${time}, ${peak.toFixed(0)} MB` : time;
}

/** Runs refs-tui and its peers in turn, checks that they agree, and prints a row for each peer. */
export async function compare(
  work: string,
  runs: number,
  ours: Contender['run'],
  peers: readonly Contender[],
): Promise<void> {
  const contenders = [{ name: 'refs-tui', run: ours }, ...peers];
  const samples = contenders.map((): Sample[] => []);

  for (let round = 0; round < runs; round++) {
    for (const [index, { run }] of contenders.entries()) samples[index]!.push(await run());
  }

  if (new Set(samples.flat().flatMap(({ answer }) => answer ?? [])).size > 1)
    throw new Error(`the answers differ: ${work}`);

  printRows(
    work,
    samples[0]!,
    peers.map(({ name }, index) => ({ name, samples: samples[index + 1]! })),
  );
}

/** Prints a row for each peer, with the ratio of the medians. */
export function printRows(
  work: string,
  ours: readonly Sample[],
  peers: readonly { name: string; samples: readonly Sample[] }[],
): void {
  const cells = peers.map(({ name, samples }) => {
    const ratio = Number((medianTime(ours) / medianTime(samples)).toPrecision(2));

    return `${name}: ${describe(samples)} | ${ratio}×`;
  });

  for (const [index, cell] of (cells.length > 0 ? cells : [' | ']).entries()) {
    console.log(index === 0 ? `| ${work} | ${describe(ours)} | ${cell} |` : `| | | ${cell} |`);
  }
}

export function note(work: string, finding: string): void {
  console.log(`| ${work} | ${finding} | | |`);
}
