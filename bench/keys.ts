import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { inkBundleOptions } from '../scripts/bundling.ts';
import { PseudoTerminal } from '../scripts/pseudo-terminal.ts';
import {
  compare,
  megabytesOf,
  note,
  percentile,
  REFS_TUI,
  type Bench,
  type Sample,
} from './measure.ts';

const SIZE = { columns: 160, rows: 50 };
const TYPING_PAUSE_MILLISECONDS = 120;
const REPEAT_MILLISECONDS = 30;
const KEYS = 60;

/** The part of the screen that a key must change. */
type Watched = (terminal: PseudoTerminal) => string | undefined;

const cursorRow: Watched = ({ lines }) => lines.find((line) => line.startsWith('▌'))?.slice(0, 40);
const body: Watched = ({ lines }) =>
  lines
    .slice(3, 8)
    .map((line) => line.slice(0, 30))
    .join();
const queryLine: Watched = ({ lines }) =>
  lines[1]?.replace(/ {2,}.*?(?=hiding|root refs|base )/, ' ');

async function timeKeys(terminal: PseudoTerminal, keys: string, watched: Watched): Promise<Sample> {
  const times: number[] = [];

  for (let index = 0; index < KEYS; index++) {
    await sleep(TYPING_PAUSE_MILLISECONDS);

    const before = watched(terminal);
    const start = performance.now();
    terminal.type(keys[index % keys.length]!);
    await terminal.waitFor(() => ![before, undefined].includes(watched(terminal)));
    times.push(terminal.lastOutputAt - start);
  }

  return { milliseconds: percentile(times, 0.95), megabytes: megabytesOf(terminal.process.pid) };
}

/** Waits until nothing has been drawn for a while. */
export async function untilQuiet(terminal: PseudoTerminal, milliseconds: number): Promise<void> {
  do await sleep(milliseconds / 4);
  while (performance.now() - terminal.lastOutputAt < milliseconds);
}

async function timeHeldKey(terminal: PseudoTerminal): Promise<number> {
  const hold = async (key: string) => {
    for (let count = 0; count < 100; count++) {
      await sleep(REPEAT_MILLISECONDS);
      terminal.type(key);
    }
  };
  const origin = cursorRow(terminal);

  await hold('j');
  await hold('k');
  const release = performance.now();
  await terminal.waitFor(() => cursorRow(terminal) === origin);

  return terminal.lastOutputAt - release;
}

export async function keyToFrame({ workloads, repository, runs }: Bench): Promise<void> {
  const cwd = repository ?? workloads.branches(100_000);
  const outfile = join(workloads.folder, 'bare-ink.mjs');
  await build({
    ...inkBundleOptions,
    entryPoints: [fileURLToPath(new URL('bare-ink.tsx', import.meta.url))],
    outfile,
  });

  const bare = new PseudoTerminal([process.execPath, outfile], {
    cwd,
    ...SIZE,
    env: { CI: undefined },
  });
  const ours = new PseudoTerminal([...REFS_TUI, '--exclude', 'inactive-*'], { cwd, ...SIZE });
  const peers = [
    {
      name: 'bare Ink',
      run: () => timeKeys(bare, 'j', ({ lines }) => /frame \d+;/.exec(lines[SIZE.rows - 2]!)?.[0]),
    },
  ];
  const typed = ['falog', 'billing-q', 'rel/ca-7', 'user/retry']
    .map((word) => word + '\x7f'.repeat(word.length))
    .join('');

  async function search(): Promise<Sample> {
    ours.type('/');
    const sample = await timeKeys(ours, typed, ({ lines }) => lines[1]?.slice(0, 30));
    ours.type('\x1b');
    await untilQuiet(ours, 500);

    return sample;
  }

  try {
    await ours.waitFor('newest first');
    await compare(
      'Key to frame (95th percentile), moving while history loads',
      1,
      () => timeKeys(ours, 'j', cursorRow),
      peers,
    );
    await untilQuiet(ours, 5000);

    await compare('Key to frame, moving', runs, () => timeKeys(ours, 'j', cursorRow), peers);
    await compare('Key to frame, a search letter', runs, search, peers);
    await compare('Key to frame, a toggle', runs, () => timeKeys(ours, 'xR', queryLine), peers);
    await compare('Key to frame, the tree on or off', runs, () => timeKeys(ours, 't', body), peers);
    ours.type('t');
    await untilQuiet(ours, 5000);
    await compare('Key to frame, a search letter in the tree', runs, search, peers);
    await compare('Key to frame, folding all', runs, () => timeKeys(ours, 'z', body), peers);
    ours.type('t');
    await untilQuiet(ours, 500);
    note(
      'From releasing a held key to the last frame',
      `${(await timeHeldKey(ours)).toFixed(0)} ms`,
    );
  } finally {
    await Promise.all([bare.kill(), ours.kill()]);
  }
}
