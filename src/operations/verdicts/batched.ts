import { setImmediate as nextTurn } from 'node:timers/promises';
import { pacer } from '../../model/pace.ts';

interface Waiter<Question, Answer> {
  readonly question: Question;
  readonly resolve: (answer: Answer) => void;
  readonly reject: (error: unknown) => void;
}

const LARGEST_BATCH = 2000;

/**
 * Makes a function that takes one question, out of one that answers many. Questions wait for the
 * batch before them, so hundreds of branches that ask one by one share a handful of processes.
 */
export function batched<Question, Answer>(
  answerAll: (questions: Question[]) => Promise<readonly Answer[]>,
): (question: Question) => Promise<Answer> {
  const waiting: Waiter<Question, Answer>[] = [];
  let isServing = false;

  async function serve(batch: readonly Waiter<Question, Answer>[]): Promise<void> {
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

  async function serveAll(): Promise<void> {
    isServing = true;
    await nextTurn();
    while (waiting.length > 0) await serve(waiting.splice(0, LARGEST_BATCH));
    isServing = false;
  }

  return (question) =>
    new Promise((resolve, reject) => {
      waiting.push({ question, resolve, reject });
      if (!isServing) void serveAll();
    });
}
