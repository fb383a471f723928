// The README's pictures: real runs of the built program on the demo repository.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { buildDemoRepository } from './demo-repository.ts';
import { PseudoTerminal } from './pseudo-terminal.ts';
import { animationOf, rowsOf, stillOf, type Scene } from './terminal-svg.ts';

const PROGRAM = fileURLToPath(new URL('../bin/refs-tui.js', import.meta.url));
const QUIET_MILLISECONDS = 1000;

/** The keys, what shows that they have acted, the caption, and how many seconds it is shown. */
type Step = readonly [keys: string, seen: RegExp, caption: string, seconds: number];

const MAIN_JOB: readonly Step[] = [
  ['jjj', /Back off between tries +landed/, 'Every branch, and whether it has landed', 2.5],
  ['/inactive-*\r', /5 of 16/, '/inactive-*  finds the old ones', 2],
  ['jjj', /has not landed/, 'The preview shows what a delete would lose', 3.5],
  ['ad', /At risk/, 'a  marks all,  d  makes a plan', 3.5],
  ['y', /Deleted/, 'y  deletes what is safe', 2.5],
  ['u', /Undo 1/, 'u  plans the undo', 2],
  ['y', /5 of 16/, 'y  brings every branch back', 2.5],
];

/** Types, and waits until the screen has all that it is going to load. */
async function play(terminal: PseudoTerminal, keys: string, seen: RegExp): Promise<void> {
  terminal.type(keys);
  await terminal.waitFor(seen);

  do await sleep(QUIET_MILLISECONDS);
  while (performance.now() - terminal.lastOutputAt < QUIET_MILLISECONDS);
}

async function withScreen(
  cwd: string,
  size: { columns: number; rows: number },
  record: (terminal: PseudoTerminal) => Promise<string>,
): Promise<string> {
  const env = { NO_COLOR: undefined };
  const terminal = new PseudoTerminal([process.execPath, PROGRAM], { cwd, env, ...size });

  try {
    await terminal.waitFor('NAME');

    return await record(terminal);
  } finally {
    await terminal.kill();
  }
}

async function recordPreview(terminal: PseudoTerminal): Promise<string> {
  await play(terminal, 'Gk', /has not landed/);

  return stillOf(terminal.emulator);
}

async function recordMainJob(terminal: PseudoTerminal): Promise<string> {
  const scenes: Scene[] = [];

  for (const [keys, seen, caption, seconds] of MAIN_JOB) {
    await play(terminal, keys, seen);
    scenes.push({ rows: rowsOf(terminal.emulator), caption, seconds });
  }

  return animationOf(terminal.emulator, scenes);
}

export async function takePictures(): Promise<{ screen: string; mainJob: string }> {
  const folder = mkdtempSync(join(tmpdir(), 'refs-tui-picture-'));

  try {
    const cwd = buildDemoRepository(folder, Math.floor(Date.now() / 1000));

    return {
      screen: await withScreen(cwd, { columns: 124, rows: 30 }, recordPreview),
      mainJob: await withScreen(cwd, { columns: 124, rows: 25 }, recordMainJob),
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
