import { setTimeout as sleep } from 'node:timers/promises';
import { isAbort } from '../../model/errors.ts';
import type { Progress } from '../../model/progress.ts';
import { describeProgress } from '../../text/words.ts';

/** Work that ends sooner is not worth a line on the screen. */
const MENTION_AFTER_MILLISECONDS = 250;

/** Starting a process stops this one for a moment, so none is started between keys in a row. */
const REST_MILLISECONDS = 160;

export interface TaskProgress extends Progress {
  readonly signal: AbortSignal;
  /** Names the step that begins now. */
  readonly step: (label: string) => void;
  /** Waits for the keys to come to rest, and then for as much longer as is asked. */
  readonly rest: (extraMilliseconds?: number) => Promise<void>;
}

interface Task {
  readonly inputs: readonly unknown[];
  readonly aborter: AbortController;
  status: { label: string; since: number; done?: number; total?: number } | null;
}

/** Background work in named slots. A slot runs again when its inputs change, cancelling the old run. */
export class Tasks {
  readonly #slots = new Map<string, Task>();
  readonly #running = new Set<Promise<void>>();

  constructor(
    private readonly onAdvance: () => void,
    private readonly onError: (error: unknown) => void,
    private readonly restMilliseconds = REST_MILLISECONDS,
  ) {}

  get isRunning(): boolean {
    return this.#running.size > 0;
  }

  /** What the first slow task is doing. */
  get activity(): string | null {
    for (const { status, aborter } of this.#slots.values()) {
      const isSlow = status && performance.now() - status.since > MENTION_AFTER_MILLISECONDS;
      if (isSlow && !aborter.signal.aborted)
        return describeProgress(status.label, status.done, status.total);
    }

    return null;
  }

  ensure(
    slot: string,
    inputs: readonly unknown[],
    run: (progress: TaskProgress) => Promise<void>,
  ): void {
    const earlier = this.#slots.get(slot);
    if (
      earlier?.inputs.length === inputs.length &&
      earlier.inputs.every((input, index) => input === inputs[index])
    )
      return;

    const task: Task = { inputs, aborter: new AbortController(), status: null };
    const since = performance.now();
    const { signal } = task.aborter;

    earlier?.aborter.abort();
    this.#slots.set(slot, task);

    const running = run({
      signal,
      step(label) {
        signal.throwIfAborted();
        task.status = { label, since };
      },
      rest: (extra = 0) => sleep(this.restMilliseconds + extra, undefined, { signal }),
      onProgress(done, total) {
        if (task.status) Object.assign(task.status, { done, total });
      },
    })
      .catch((error: unknown) => {
        if (!isAbort(error) && !signal.aborted) this.onError(error);
      })
      .finally(() => {
        task.status = null;
        this.#running.delete(running);
        if (!signal.aborted) this.onAdvance();
      });

    this.#running.add(running);
  }

  /** Lets what was cancelled run again. */
  resume(): void {
    for (const [slot, { aborter }] of this.#slots)
      if (aborter.signal.aborted) this.#slots.delete(slot);
  }

  /** What is cancelled stays so, until its inputs change or {@link resume} is called. */
  cancelAll(): void {
    for (const { aborter } of this.#slots.values()) aborter.abort();
  }

  async settled(): Promise<void> {
    await Promise.all(this.#running);
  }
}
