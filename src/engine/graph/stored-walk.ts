import type { ObjectId } from '../../model/ref.ts';
import type { StoredHistory } from '../../model/stored-history.ts';

/** A priority queue of commits: the newest leaves first, and of equals the first to come. */
class DateQueue {
  /** A binary heap of tickets, which are given out in the order of arrival. */
  readonly #heap: Int32Array;
  readonly #commits: Int32Array;
  readonly #times: Float64Array;
  #arrivals = 0;
  size = 0;

  constructor(capacity: number) {
    this.#heap = new Int32Array(capacity);
    this.#commits = new Int32Array(capacity);
    this.#times = new Float64Array(capacity);
  }

  add(commit: number, time: number): void {
    const ticket = this.#arrivals++;

    this.#commits[ticket] = commit;
    this.#times[ticket] = time;
    this.#raise(ticket, this.size++);
  }

  take(): number {
    const heap = this.#heap;
    const first = heap[0]!;
    const size = --this.size;
    let gap = 0;

    for (let child = 1; child < size; child = 2 * gap + 1) {
      if (child + 1 < size && this.#precedes(heap[child + 1]!, heap[child]!)) child++;
      heap[gap] = heap[child]!;
      gap = child;
    }
    this.#raise(heap[size]!, gap);

    return this.#commits[first]!;
  }

  #raise(ticket: number, from: number): void {
    const heap = this.#heap;
    let place = from;

    while (place > 0 && this.#precedes(ticket, heap[(place - 1) >> 1]!)) {
      heap[place] = heap[(place - 1) >> 1]!;
      place = (place - 1) >> 1;
    }
    heap[place] = ticket;
  }

  #precedes(left: number, right: number): boolean {
    const lead = this.#times[left]! - this.#times[right]!;

    return lead > 0 || (lead === 0 && left < right);
  }
}

/**
 * The commits at `tips` and their ancestors, as far as `claim` takes them, which it must do once at
 * most. The order is that of `git rev-list`, so that a graph comes out the same whether or not git
 * has stored its history.
 */
export function walkStored(
  { size, times, parentStart, parents }: StoredHistory,
  tips: readonly number[],
  claim: (position: number) => boolean,
): Int32Array {
  const queue = new DateQueue(size);
  const walked = new Int32Array(size);
  let count = 0;

  for (const tip of tips) if (claim(tip)) queue.add(tip, times[tip]!);

  while (queue.size > 0) {
    const position = queue.take();
    walked[count++] = position;

    for (let edge = parentStart[position]!; edge < parentStart[position + 1]!; edge++) {
      const parent = parents[edge]!;
      if (claim(parent)) queue.add(parent, times[parent]!);
    }
  }

  return walked.subarray(0, count);
}

/** About `count` of the latest commits. Positions follow ids, so each stretch is a fair sample. */
export function recentCommits(stored: StoredHistory, count: number): ObjectId[] {
  const { size, times } = stored;
  const stretch = Math.ceil(size / count);
  const recent: ObjectId[] = [];

  for (let start = 0; start < size; start += stretch) {
    const end = Math.min(size, start + stretch);
    let newest = start;

    for (let position = start; position < end; position++) {
      if (times[position]! > times[newest]!) newest = position;
    }
    recent.push(stored.idAt(newest));
  }

  return recent;
}
