import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Screen } from '../src/state/screen.ts';
import { frameOf, type Frame } from '../src/state/view/frame.ts';
import type { Terminal } from './terminal.ts';
import type { Theme } from './theme.ts';

/** A sort that ends within this time is waited for, so that rows do not jump. */
const FIRST_SORT_MILLISECONDS = 200;
const LATER_SORT_MILLISECONDS = 80;
const MOST_WORTH_WAITING_FOR = 25_000;

/** The first frame has no field in it, and is drawn without Ink, which takes long to load. */
function plainLines({ top, body, bottom, size }: Frame, { paint }: Theme): string[] {
  const filler = Array.from(
    { length: size.rows - top.length - body.length - bottom.length },
    () => [],
  );

  return [...top, ...body, ...filler, ...bottom].map((line) =>
    'field' in line ? '' : paint(line),
  );
}

/** Draws the screen's state whenever it changes. All that happens during a frame shares the next. */
export class Painter {
  #wake: (() => void) | undefined;
  #isStale = true;
  #isStopped = false;

  constructor(
    private readonly screen: Screen,
    private readonly terminal: Terminal,
    private readonly theme: Theme,
  ) {
    screen.subscribe(() => this.invalidate());
  }

  invalidate(): void {
    this.#isStale = true;
    this.#wake?.();
  }

  stop(): void {
    this.#isStopped = true;
    this.invalidate();
  }

  async drawFirstFrame(): Promise<void> {
    await this.#awaitOrder(FIRST_SORT_MILLISECONDS);
    this.terminal.draw(plainLines(frameOf(this.screen.state), this.theme));
  }

  async keepDrawing(): Promise<void> {
    const { inkRenderer } = await import('./ink-renderer.tsx');
    const render = inkRenderer(this.theme);
    let drawn = this.screen.state;
    let last = { contents: '', lines: [''] };

    while (!this.#isStopped) {
      if (!this.#isStale) await this.#change();
      if (drawn.list.isOrdered) await this.#awaitOrder(LATER_SORT_MILLISECONDS);

      await nextTurn();
      if (this.#isStopped) return;

      this.#isStale = false;
      drawn = this.screen.state;

      // Much that loads in the background changes nothing in sight, and Ink's work is then spared.
      const frame = frameOf(drawn);
      const contents = JSON.stringify(frame);
      if (contents !== last.contents) last = { contents, lines: render(frame) };

      // Keys that came while a plan was being laid out are read now, before it counts as seen.
      if (drawn.dialog?.plan) await nextTurn();
      this.terminal.draw(last.lines);
      this.screen.markDrawn(drawn);
    }
  }

  #change(milliseconds?: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;

    return new Promise<void>((resolve) => {
      this.#wake = resolve;
      if (milliseconds !== undefined) timer = setTimeout(resolve, milliseconds);
    }).finally(() => clearTimeout(timer));
  }

  async #awaitOrder(milliseconds: number): Promise<void> {
    if (this.screen.state.list.pool.length > MOST_WORTH_WAITING_FOR) return;

    const deadline = performance.now() + milliseconds;

    while (!this.screen.state.list.isOrdered && !this.#isStopped && performance.now() < deadline) {
      await this.#change(deadline - performance.now());
    }
  }
}
