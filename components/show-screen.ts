import type { Ending, Host } from '../src/state/controls.ts';
import type { Size } from '../src/state/screen-state.ts';
import type { Store } from '../src/state/store.ts';
import { Painter } from './terminal/painter.ts';
import { Terminal, type TerminalStreams } from './terminal/terminal.ts';
import { themeFor } from './theme.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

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

  /** Stops the whole job, as the terminal would have, and comes back with `fg`. */
  function suspend(): void {
    if (process.platform === 'win32') return;

    terminal.leave();
    process.kill(0, 'SIGTSTP');
    terminal.enter();

    // The size may have changed meanwhile, and this makes Node ask for it again.
    process.kill(process.pid, 'SIGWINCH');
    redraw();
  }

  const store = makeStore(terminal.size, { end, suspend, copy: (text) => terminal.copy(text) });
  const painter = new Painter(store, terminal, themeFor(env));

  for (const signal of SIGNALS) on(signal, () => end({ reason: 'signal', signal }));
  for (const event of ['uncaughtExceptionMonitor', 'exit']) on(event, () => terminal.leave());

  try {
    terminal.enter();
    await painter.drawFirstFrame();

    cleanUps.push(
      terminal.listen(
        (input) => store.press(input),
        redraw,
        () => end({ reason: 'signal', signal: 'SIGHUP' }),
      ),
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
