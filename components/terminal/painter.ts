import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { planOf } from '../../src/state/dialogs/dialog.ts';
import type { List } from '../../src/state/screen-state.ts';
import type { Store } from '../../src/state/store.ts';
import type { Theme } from '../theme.ts';
import { firstPaint } from './first-paint.ts';
import { loadInk } from './load-ink.ts';
import type { Terminal } from './terminal.ts';

/** A sort that ends within this time is waited for, so that rows do not jump. */
const FIRST_SORT_MILLISECONDS = 200;
const LATER_SORT_MILLISECONDS = 80;
const MOST_WORTH_WAITING_FOR = 25_000;

/** So is a filter such as `--merged`, whose answer would otherwise also wait for Ink to load. */
const FIRST_FILTER_MILLISECONDS = 400;

function awaitsOrder({ isOrdered, pool }: List): boolean {
  return !isOrdered && pool.length <= MOST_WORTH_WAITING_FOR;
}

function awaitsHistory({ isPending, query, pool }: List): boolean {
  const asksHistory = query.terms.some(({ kind }) => kind === 'relation');

  return isPending && asksHistory && pool.length <= MOST_WORTH_WAITING_FOR;
}

/** Draws the screen's state whenever it changes. All that happens during a frame shares the next. */
export class Painter {
  #wake: (() => void) | undefined;
  #isStale = true;
  #isStopped = false;

  constructor(
    private readonly store: Store,
    private readonly terminal: Terminal,
    private readonly theme: Theme,
  ) {
    store.subscribe(() => this.invalidate());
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
    await this.#waitWhile(awaitsOrder, FIRST_SORT_MILLISECONDS);
    await this.#waitWhile(awaitsHistory, FIRST_FILTER_MILLISECONDS);

    const { lines, listHeight } = firstPaint(this.store.state, this.theme);
    this.terminal.draw(lines);
    this.store.dispatch({ type: 'set', values: { listHeight } });
  }

  async keepDrawing(): Promise<void> {
    const { InkScreen } = await loadInk();

    // Left to itself, V8 lets garbage grow to several times what is in use before it collects.
    // This is not set sooner, because V8 refuses cached bytecode once a flag has changed.
    setFlagsFromString('--heap-growing-percent=25');

    const ink = new InkScreen(this.store, this.theme);
    let drawn = this.store.state;

    while (!this.#isStopped) {
      if (!this.#isStale) await this.#change();
      if (drawn.list.isOrdered) await this.#waitWhile(awaitsOrder, LATER_SORT_MILLISECONDS);
      if (this.#isStopped) return;

      const lines = ink.frame();
      drawn = this.store.state;
      this.#isStale = false;

      // Keys that came while a plan was being laid out are read now, before it counts as seen.
      if (planOf(drawn.dialog)) await nextTurn();
      this.terminal.draw(lines);
      this.store.markDrawn(drawn);
    }
  }

  #change(milliseconds?: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;

    return new Promise<void>((resolve) => {
      this.#wake = resolve;
      if (milliseconds !== undefined) timer = setTimeout(resolve, milliseconds);
    }).finally(() => clearTimeout(timer));
  }

  async #waitWhile(awaits: (list: List) => boolean, milliseconds: number): Promise<void> {
    const deadline = performance.now() + milliseconds;

    while (awaits(this.store.state.list) && !this.#isStopped && performance.now() < deadline) {
      await this.#change(deadline - performance.now());
    }
  }
}
