import { setImmediate as nextTurn } from 'node:timers/promises';
import { pacer } from '../model/pace.ts';

interface Waiter<Request, Answer> {
  readonly request: Request;
  readonly resolve: (answer: Answer) => void;
  readonly reject: (error: unknown) => void;
}

interface Queue {
  /** Waiting requests per git process. The queue that gains most from a batch is served first. */
  urgency(): number;
  serve(): Promise<void>;
}

const LARGEST_BATCH = 2000;

/**
 * Gathers the single requests of hundreds of branches into batches, which share a few processes.
 * One batch is answered at a time, so that the branches keep in step and batches stay full.
 */
export class Batcher {
  readonly #queues: Queue[] = [];
  #isServing = false;

  /** Makes a function that takes one request. `answerAll` starts this many `processes`. */
  add<Request, Answer>(
    processes: number,
    answerAll: (requests: Request[]) => Promise<readonly Answer[]>,
  ): (request: Request) => Promise<Answer> {
    const waiting: Waiter<Request, Answer>[] = [];
    this.#queues.push({
      urgency: () => waiting.length && waiting.length / processes,
      serve: () => serve(waiting.splice(0, LARGEST_BATCH), answerAll),
    });

    return (request) =>
      new Promise((resolve, reject) => {
        waiting.push({ request, resolve, reject });
        if (!this.#isServing) void this.#serveAll();
      });
  }

  async #serveAll(): Promise<void> {
    this.#isServing = true;

    while (this.#isServing) {
      await nextTurn();

      const queue = this.#queues.reduce((best, next) =>
        next.urgency() > best.urgency() ? next : best,
      );
      if (queue.urgency() > 0) await queue.serve();
      else this.#isServing = false;
    }
  }
}

async function serve<Request, Answer>(
  batch: readonly Waiter<Request, Answer>[],
  answerAll: (requests: Request[]) => Promise<readonly Answer[]>,
): Promise<void> {
  try {
    const answers = await answerAll(batch.map(({ request }) => request));
    const pace = pacer();

    for (const [index, { resolve }] of batch.entries()) {
      resolve(answers[index]!);
      await pace();
    }
  } catch (error) {
    for (const { reject } of batch) reject(error);
  }
}
