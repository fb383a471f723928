/** Runs one step at a time for all callers. If one caller's step is cancelled, another retries it. */
export class SharedWork {
  #running: Promise<void> | null = null;

  async until(isDone: () => boolean, step: () => Promise<void>): Promise<void> {
    while (!isDone()) {
      if (this.#running) await this.#running.catch(() => {});
      else await (this.#running = step().finally(() => (this.#running = null)));
    }
  }
}
