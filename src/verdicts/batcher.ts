import { setImmediate as nextTurn } from 'node:timers/promises';
import { pacer } from '../model/pace.ts';

interface Waiter<Question, Answer> {
  readonly question: Question;
  readonly resolve: (answer: Answer) => void;
  readonly reject: (error: unknown) => void;
}

interface Queue {
  /** How many questions wait, for each process that answering them takes. */
  urgency(): number;
  serve(): Promise<void>;
}

const LARGEST_BATCH = 2000;

/**
 * Lets hundreds of branches ask their questions one by one, and share a handful of processes.
 * One batch is answered at a time, so that the branches keep in step and batches stay full.
 */
export class Batcher {
  readonly #queues: Queue[] = [];
  #isServing = false;

  /** Makes a function that takes one question. `answerAll` starts this many `processes`. */
  add<Question, Answer>(
    processes: number,
    answerAll: (questions: Question[]) => Promise<readonly Answer[]>,
  ): (question: Question) => Promise<Answer> {
    const waiting: Waiter<Question, Answer>[] = [];
    this.#queues.push({
      urgency: () => waiting.length && waiting.length / processes,
      serve: () => serve(waiting.splice(0, LARGEST_BATCH), answerAll),
    });

    return (question) =>
      new Promise((resolve, reject) => {
        waiting.push({ question, resolve, reject });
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

async function serve<Question, Answer>(
  batch: readonly Waiter<Question, Answer>[],
  answerAll: (questions: Question[]) => Promise<readonly Answer[]>,
): Promise<void> {
  try {
    const answers = await answerAll(batch.map(({ question }) => question));
    const pace = pacer();

    for (const [index, { resolve }] of batch.entries()) {
      resolve(answers[index]!);
      await pace();
    }
  } catch (error) {
    for (const { reject } of batch) reject(error);
  }
}
