// A program in a real pseudo-terminal, and its screen as an emulator shows it.
import { spawn, type IPty } from '@lydell/node-pty';
import xterm from '@xterm/headless';

export interface TerminalOptions {
  readonly cwd: string;
  readonly env?: Record<string, string | undefined>;
  readonly columns?: number;
  readonly rows?: number;
}

/** It only ends a hang, with the screen in the message. */
const PATIENCE_MILLISECONDS = 90_000;

export class PseudoTerminal {
  readonly emulator: xterm.Terminal;
  readonly process: IPty;
  /** All that the program has written. */
  output = '';
  /** When it last wrote, by `performance.now()`. */
  lastOutputAt = 0;

  readonly #watchers = new Set<() => void>();
  #exitCode: number | undefined;

  constructor(
    [command, ...args]: readonly string[],
    { cwd, env, columns = 100, rows = 30 }: TerminalOptions,
  ) {
    const variables = Object.entries({ ...process.env, TERM: 'xterm-256color', ...env });

    this.emulator = new xterm.Terminal({ cols: columns, rows, allowProposedApi: true });
    this.process = spawn(command!, args, {
      cwd,
      cols: columns,
      rows,
      env: Object.fromEntries(variables.filter(([, value]) => value !== undefined)),
    });

    this.process.onExit(({ exitCode }) =>
      this.emulator.write('', () => {
        this.#exitCode = exitCode;
        this.#tellWatchers();
      }),
    );
    this.emulator.onData((answer) => this.process.write(answer));
    this.process.onData((data) => {
      this.output += data;
      this.lastOutputAt = performance.now();
      this.emulator.write(data, () => this.#tellWatchers());
    });
  }

  /** An emulator that has shrunk keeps the cells beyond its edge, which nobody sees. */
  get lines(): string[] {
    const { active } = this.emulator.buffer;

    return Array.from({ length: this.emulator.rows }, (_, row) =>
      active
        .getLine(active.baseY + row)!
        .translateToString(true, 0, this.emulator.cols)
        .trimEnd(),
    );
  }

  get text(): string {
    return this.lines.join('\n');
  }

  type(keys: string): void {
    this.process.write(keys);
  }

  resize(columns: number, rows: number): void {
    this.emulator.resize(columns, rows);
    this.process.resize(columns, rows);
  }

  waitFor(wanted: string | RegExp | (() => boolean)): Promise<void> {
    const isThere = () => {
      if (typeof wanted === 'function') return wanted();

      return typeof wanted === 'string' ? this.text.includes(wanted) : wanted.test(this.text);
    };

    return new Promise((resolve, reject) => {
      const timer = setTimeout(
        () => reject(new Error(`never saw ${String(wanted)} on:\n${this.text}`)),
        PATIENCE_MILLISECONDS,
      );
      const watcher = () => {
        if (!isThere()) return;

        clearTimeout(timer);
        this.#watchers.delete(watcher);
        resolve();
      };

      this.#watchers.add(watcher);
      watcher();
    });
  }

  /** Gives the exit code, once all that the program wrote is on the screen. */
  async waitForExit(): Promise<number> {
    await this.waitFor(() => this.#exitCode !== undefined);

    return this.#exitCode!;
  }

  async kill(): Promise<void> {
    try {
      process.kill(-this.process.pid, 'SIGKILL');
    } catch {
      // It has ended already.
    }

    await this.waitForExit();
  }

  #tellWatchers(): void {
    for (const watcher of this.#watchers) watcher();
  }
}
