import type { TerminalFiles } from '../src/model/terminal-files.ts';
import type { Ending, Host } from '../src/state/controls.ts';
import { keyOf, type Input } from '../src/state/input/input.ts';
import type { Size } from '../src/state/screen-state.ts';
import type { Store } from '../src/state/store.ts';
import { Painter } from './terminal/painter.ts';
import { Terminal, type TerminalStreams } from './terminal/terminal.ts';
import { themeFor } from './theme.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

/** A pager that ends sooner, as `cat` does, has left its text for the screen to cover. */
const TOO_SHORT_TO_READ_MILLISECONDS = 700;

export type Outcome =
  Ending | { readonly reason: 'signal'; readonly signal: (typeof SIGNALS)[number] };

export interface ShowOptions {
  readonly streams: TerminalStreams;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly usesMouse: boolean;
  readonly makeStore: (size: Size, host: Host) => Store;
}

/** Runs the screen until it ends. However that happens, the terminal is left as it was found. */
export async function showScreen({
  streams,
  env,
  usesMouse,
  makeStore,
}: ShowOptions): Promise<Outcome> {
  const terminal = new Terminal(streams, usesMouse);
  const cleanUps: (() => void)[] = [];
  let isLent = false;
  let isAwaitingEnter = false;
  let end!: (outcome: Outcome) => void;
  const ended = new Promise<Outcome>((resolve) => (end = resolve));

  function on(event: string, listener: () => void): void {
    process.on(event, listener);
    cleanUps.push(() => process.off(event, listener));
  }

  function redraw(): void {
    terminal.forgetFrame();
    store.dispatch({ type: 'set', values: { size: terminal.size } });
  }

  function comeBack(): void {
    terminal.enter();

    // The size may have changed meanwhile, and this makes Node ask for it again.
    if (process.platform !== 'win32') process.kill(process.pid, 'SIGWINCH');
    redraw();
  }

  /** Stops the whole job, as the terminal would have, and comes back with `fg`. */
  function suspend(): void {
    if (process.platform === 'win32') return;

    terminal.leave();
    process.kill(0, 'SIGTSTP');
    comeBack();
  }

  function lendTerminal(run: (files: TerminalFiles) => void): void {
    const began = performance.now();

    terminal.leave();
    isLent = true;
    try {
      run({ input: streams.input.fd, output: streams.output.fd });
    } finally {
      // Signals that came meanwhile are delivered in the next turn of the event loop.
      setImmediate(() => setImmediate(() => (isLent = false)));

      isAwaitingEnter = performance.now() - began < TOO_SHORT_TO_READ_MILLISECONDS;
      if (isAwaitingEnter) terminal.say('\nPress Enter to go back to refs-tui.');
      else comeBack();
    }
  }

  function onInput(input: Input): void {
    if (!isAwaitingEnter) return store.press(input);
    if (keyOf(input) !== 'enter') return;

    isAwaitingEnter = false;
    comeBack();
  }

  /** Ctrl-C in a pager reaches the whole job, and is meant for the pager alone. */
  function onSignal(signal: (typeof SIGNALS)[number]): void {
    const isFromKey = signal === 'SIGINT' || signal === 'SIGQUIT';
    if (!(isLent && isFromKey)) end({ reason: 'signal', signal });
  }

  const store = makeStore(terminal.size, {
    end,
    suspend,
    lendTerminal,
    copy: (text) => terminal.copy(text),
  });
  const painter = new Painter(store, terminal, themeFor(env));

  for (const signal of SIGNALS) on(signal, () => onSignal(signal));
  for (const event of ['uncaughtExceptionMonitor', 'exit']) on(event, () => terminal.leave());

  try {
    terminal.enter();
    await painter.drawFirstFrame();

    cleanUps.push(
      terminal.listen(onInput, redraw, () => end({ reason: 'signal', signal: 'SIGHUP' })),
    );
    store.start();

    return await Promise.race([ended, painter.keepDrawing().then(() => ended)]);
  } finally {
    painter.stop();
    terminal.leave();

    // From here a second signal ends the process, even if a change is still being applied.
    for (const cleanUp of cleanUps) cleanUp();
    await store.close((text) => terminal.say(text));
  }
}
