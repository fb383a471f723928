import { pacer } from '../model/pace.ts';

export interface BatchRules<Request> {
  /** How much a request counts towards the two bounds. Default: 1. */
  readonly weigh?: (request: Request) => number;
  /** A batch takes no further request once it weighs this much. */
  readonly most: number;
  /** For batches that are costly to start: a lighter one waits until all other work is done. */
  readonly least?: number;
  /** How many batches may run side by side. Default: 1. */
  readonly lanes?: number;
}

interface Waiter<Request, Answer> {
  readonly request: Request;
  readonly weight: number;
  readonly resolve: (answer: Answer) => void;
  readonly reject: (error: unknown) => void;
}

type AnswerAll<Request, Answer> = (requests: Request[]) => Promise<readonly Answer[]>;

/** The requests of one kind. */
class Queue<Request, Answer> {
  running = 0;

  readonly #waiting: Waiter<Request, Answer>[] = [];
  #weight = 0;

  constructor(
    private readonly rules: BatchRules<Request>,
    private readonly answerAll: AnswerAll<Request, Answer>,
  ) {}

  get isEmpty(): boolean {
    return this.#waiting.length === 0;
  }

  get isReady(): boolean {
    const { least = 0, lanes = 1 } = this.rules;

    return !this.isEmpty && this.#weight >= least && this.running < lanes;
  }

  ask(request: Request): Promise<Answer> {
    const weight = this.rules.weigh?.(request) ?? 1;
    this.#weight += weight;

    return new Promise((resolve, reject) => {
      this.#waiting.push({ request, weight, resolve, reject });
    });
  }

  async serve(): Promise<void> {
    const batch = this.#takeBatch();
    this.running++;

    try {
      const answers = await this.answerAll(batch.map(({ request }) => request));
      const pace = pacer();

      for (const [index, { resolve }] of batch.entries()) {
        resolve(answers[index]!);
        await pace();
      }
    } catch (error) {
      for (const { reject } of batch) reject(error);
    }
    this.running--;
  }

  /** The newest requests go first: they follow up on objects that are still in the caches. */
  #takeBatch(): Waiter<Request, Answer>[] {
    let count = 0;
    let weight = 0;

    while (count < this.#waiting.length && weight < this.rules.most) {
      weight += this.#waiting.at(-++count)!.weight;
    }
    this.#weight -= weight;

    return this.#waiting.splice(-count);
  }
}

/**
 * Gathers the single requests of hundreds of branches into batches. Batches of different kinds run
 * side by side, so that several gits and this process all have work.
 */
export class Batcher {
  readonly #queues: Pick<Queue<never, unknown>, 'running' | 'isEmpty' | 'isReady' | 'serve'>[] = [];
  #isScheduled = false;

  /** No batch starts before `giveWay` has resolved. */
  constructor(private readonly giveWay: () => Promise<void> = async () => {}) {}

  /** Makes a function that takes one request. */
  add<Request, Answer>(
    rules: BatchRules<Request>,
    answerAll: AnswerAll<Request, Answer>,
  ): (request: Request) => Promise<Answer> {
    const queue = new Queue(rules, answerAll);
    this.#queues.push(queue);

    return (request) => {
      this.#schedule();

      return queue.ask(request);
    };
  }

  /** Waits for the next turn of the event loop, by which all that can ask now has asked. */
  #schedule(): void {
    if (!this.#isScheduled) void this.giveWay().then(() => setImmediate(() => this.#dispatch()));
    this.#isScheduled = true;
  }

  #dispatch(): void {
    const start = (queue?: { serve(): Promise<void> }) =>
      void queue?.serve().then(() => this.#schedule());

    this.#isScheduled = false;
    for (const queue of this.#queues) while (queue.isReady) start(queue);

    if (this.#queues.every(({ running }) => running === 0)) {
      start(this.#queues.find(({ isEmpty }) => !isEmpty));
    }
  }
}
