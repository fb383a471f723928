/** Lets small jobs, such as the rows in sight, hold up the large one that runs behind them. */
export class RightOfWay {
  readonly #urgent = new Set<Promise<unknown>>();

  /** Holds up whoever waits in {@link giveWay} until `work` has ended. */
  async take(work: Promise<void>): Promise<void> {
    this.#urgent.add(work);

    try {
      await work;
    } finally {
      this.#urgent.delete(work);
    }
  }

  readonly giveWay = async (): Promise<void> => {
    while (this.#urgent.size > 0) await Promise.allSettled(this.#urgent);
  };
}
