// Pins the text and styles of every screen. After a deliberate change, run this file with
// REFS_TUI_TEST_PIN=1 and read the diff of snapshots/.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { scratchFolder, withOrigin } from '../support/repository.ts';
import { program, startTerminal, styledScreen } from '../support/terminal.ts';

const FOLDER = new URL('snapshots/', import.meta.url);
const QUIET_MILLISECONDS = 1200;

/** Each screen, and the keys that lead to it from the one before. */
const TOUR = [
  ['the list', ''],
  ['the query line', '/'],
  ['a search', 'falog'],
  ['the cursor inside the query', '\x1b[D\x1b[D'],
  ['details', '\r\r'],
  ['a diff', '\r'],
  ['a wrong term', 'qq/\x15is:lnded'],
  ['no match', '\x15zzz*\r'],
  ['all refs, with marks and filters', '/\x15\r\x1b[ZRmmG '],
  ['help', '?'],
  ['the end of help', 'G'],
  ['sort', '?m\tsj'],
  ['the base', 'qbma'],
  ['a new exclusion', '\rXold/*'],
  ['exclusions', '\r'],
  ['a plan', '\rRad'],
  ['a plan with refs at risk included', 'f'],
  ['a rename by pattern', 'nrnew/*'],
  ['a refusal', '\x15a..b\r'],
];

function shop() {
  const { repository } = withOrigin();

  repository.branchWithWork('landed', 2);
  repository.git('merge', '-q', '--squash', 'landed');
  repository.commit('Land it', {});
  repository.branchWithWork('feature/auth-login', 2);
  repository.git('push', '-q', '-u', 'origin', 'main', 'feature/auth-login');
  repository.branchWithWork(`spike/${'long-'.repeat(16)}end`);
  for (const name of ['機能/ログイン', 'cafe\u0301', 'old/search']) repository.git('branch', name);
  repository.git('tag', '-m', 'Notes', 'v1');

  // The header shows the folder's name, so it has to be the same in every run.
  const path = join(scratchFolder(), 'shop');
  repository.git('switch', '-q', '--detach');
  repository.git('worktree', 'add', '-q', path, 'main');

  return path;
}

async function pin(terminal) {
  do await sleep(QUIET_MILLISECONDS);
  while (!terminal.output || performance.now() - terminal.lastOutputAt < QUIET_MILLISECONDS);
}

// The screens show object ids, which differ with the hash.
test.skipIf(process.env.REFS_TUI_TEST_OBJECT_FORMAT === 'sha256').each([
  [40, 10],
  [80, 24],
  [160, 50],
])('the screens at %i×%i', async (columns, rows) => {
  const file = new URL(`${columns}x${rows}.txt`, FOLDER);
  const pinned = process.env.REFS_TUI_TEST_PIN
    ? null
    : readFileSync(file, 'utf8').split(/^(?=# )/m);
  const env = { NO_COLOR: undefined };
  const terminal = startTerminal(program(), shop(), { columns, rows, env });
  const screens = [];

  for (const [index, [title, keys]] of TOUR.entries()) {
    const screen = () => `# ${title}\n${styledScreen(terminal.emulator)}`;

    terminal.type(keys);
    if (pinned) await expect.poll(screen, { timeout: 20_000, interval: 20 }).toBe(pinned[index]);
    else await pin(terminal);
    screens.push(screen());
  }

  if (pinned) return;
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(file, screens.join(''));
});
