import type { CommitGraph } from './commit-graph.ts';
import { ancestorsOf, type CommitSet } from './reachability.ts';

export interface AheadBehind {
  readonly ahead: number;
  readonly behind: number;
}

const LANES = 32;
const UNKNOWN = -1;

/** Compares one pair, walking only as far as their histories differ. */
export function divergence(graph: CommitGraph, tip: number, other: number): AheadBehind {
  const TIP = 1;
  const OTHER = 2;
  const BOTH = TIP | OTHER;
  const { parentStart, parents } = graph;
  const sides = new Uint8Array(Math.max(tip, other) + 1);
  const counts = [0, 0, 0, 0];
  let oneSided = tip === other ? 0 : 2;

  sides[tip]! |= TIP;
  sides[other]! |= OTHER;

  for (let commit = sides.length - 1; oneSided > 0; commit--) {
    const side = sides[commit]!;
    if (side === 0) continue;
    if (side !== BOTH) oneSided--;
    counts[side]!++;

    for (let edge = parentStart[commit]!; edge < parentStart[commit + 1]!; edge++) {
      const before = sides[parents[edge]!]!;
      const after = before | side;

      sides[parents[edge]!] = after;
      if (before === 0 && after !== BOTH) oneSided++;
      else if (before !== 0 && before !== BOTH && after === BOTH) oneSided--;
    }
  }

  return { ahead: counts[TIP]!, behind: counts[OTHER]! };
}

/**
 * Compares many commits with a base (or all that several reach), and remembers the answers.
 *
 * A commit with one parent has its parent's counts plus one, so only merges need a walk. One walk
 * serves 32 of them: each has a bit in a word per commit, and the words are summed in bit-sliced
 * counters, where `counters[level]` holds that binary digit of all 32 sums.
 */
export class AheadBehindCounter {
  readonly inBase: CommitSet;
  readonly #baseSize: number;
  readonly #ahead: Int32Array;
  readonly #shared: Int32Array;

  constructor(
    readonly graph: CommitGraph,
    base: number | readonly number[],
  ) {
    this.inBase = ancestorsOf(graph, typeof base === 'number' ? [base] : base);
    this.#baseSize = this.inBase.reduce((sum, member) => sum + member, 0);
    this.#ahead = new Int32Array(graph.size).fill(UNKNOWN);
    this.#shared = new Int32Array(graph.size);
  }

  /** Counts many commits together, which is far quicker than asking for each alone. */
  prepare(commits: Iterable<number>): void {
    const steps = this.prepareInSteps(commits);
    while (!steps.next().done);
  }

  /** As {@link prepare}, pausing after each walk. */
  *prepareInSteps(commits: Iterable<number>): Generator<void> {
    const { parentStart, parents } = this.graph;
    const seen = new Set<number>();
    const chained: number[] = [];
    const merges: number[] = [];

    for (let commit of commits) {
      while (commit >= 0 && this.#ahead[commit] === UNKNOWN && !seen.has(commit)) {
        const hasOneParent = parentStart[commit + 1]! - parentStart[commit]! === 1;

        seen.add(commit);
        (hasOneParent ? chained : merges).push(commit);
        commit = hasOneParent ? parents[parentStart[commit]!]! : -1;
      }
    }

    const sorted = Int32Array.from(merges).sort();
    for (let start = 0; start < sorted.length; start += LANES) {
      this.#walk(sorted.subarray(start, start + LANES));
      yield;
    }

    for (const commit of Int32Array.from(chained).sort()) {
      const parent = parents[parentStart[commit]!]!;
      this.#ahead[commit] = this.#ahead[parent]! + 1 - this.inBase[commit]!;
      this.#shared[commit] = this.#shared[parent]! + this.inBase[commit]!;
    }
  }

  knows(commit: number): boolean {
    return (this.#ahead[commit] ?? UNKNOWN) !== UNKNOWN;
  }

  of(commit: number): AheadBehind {
    if (!this.knows(commit)) this.prepare([commit]);

    return { ahead: this.#ahead[commit]!, behind: this.#baseSize - this.#shared[commit]! };
  }

  #walk(tips: Int32Array): void {
    const { parentStart, parents } = this.graph;
    const { inBase } = this;
    const words = new Int32Array(tips.at(-1)! + 1);
    const counters = new Int32Array(2 * LANES);
    const everyLane = -1 >>> (LANES - tips.length);
    let sharedByAll = 0;

    for (const [lane, tip] of tips.entries()) words[tip] = 1 << lane;

    for (let commit = words.length - 1; commit >= 0; commit--) {
      let carry = words[commit]!;
      if (carry === 0) continue;

      for (let edge = parentStart[commit]!; edge < parentStart[commit + 1]!; edge++) {
        words[parents[edge]!]! |= carry;
      }

      if (carry >>> 0 === everyLane && inBase[commit] === 1) {
        sharedByAll++;
        continue;
      }

      for (let level = inBase[commit]! * LANES; carry !== 0; level++) {
        const digits = counters[level]!;
        counters[level] = digits ^ carry;
        carry &= digits;
      }
    }

    const sum = (offset: number, lane: number) =>
      counters
        .subarray(offset, offset + LANES - 1)
        .reduce((total, digits, level) => total | (((digits >>> lane) & 1) << level), 0);

    for (const [lane, tip] of tips.entries()) {
      this.#ahead[tip] = sum(0, lane);
      this.#shared[tip] = sum(LANES, lane) + sharedByAll;
    }
  }
}
