import { expect, test } from 'vitest';
import { partlyLanded } from '../support/partly-landed.ts';
import { program, startTerminal } from '../support/terminal.ts';

async function openWithPager(pager) {
  const env = { GIT_PAGER: pager };
  const terminal = startTerminal(program('topic'), partlyLanded().path, { env });
  await terminal.waitFor(/only here[^]*3 files/);

  return terminal;
}

test('the pager gets the keys and Ctrl-C, and the screen comes back whole', async () => {
  const terminal = await openWithPager(
    `trap 'echo interrupted; seen=1' INT; grep wasm; until [ "$seen" ]; do sleep 0.1; done
     sleep 1; echo ready; read b </dev/tty; :`,
  );
  const before = terminal.text;

  terminal.type('D');
  await terminal.waitFor('+wasm');
  expect(terminal.emulator.buffer.active.type).toBe('normal');

  terminal.type('\x03');
  await terminal.waitFor(/interrupted[^]*ready/);
  terminal.type('q\r');
  await terminal.waitFor(() => terminal.text === before);

  terminal.type('q');
  expect(await terminal.waitForExit()).toBe(0);
});

test('what a pager leaves behind at once stays until Enter', async () => {
  const terminal = await openWithPager('cat');
  const before = terminal.text;

  terminal.type('D');
  await terminal.waitFor(/\+wasm[^]*Press Enter to go back/);
  terminal.type('\r');
  await terminal.waitFor(() => terminal.text === before);

  expect(terminal.emulator.buffer.active.type).toBe('alternate');
});
