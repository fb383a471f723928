// Finds the lines that an edit adds and removes, without a diff. Equal lines cancel out wherever
// they stand, so any way of pairing them gives the same answer, and long equal stretches can be
// skipped at the speed of comparing memory.
import { toBuffer, type Bytes } from '../text/bytes.ts';
import { lineSum } from './line-counts.ts';

export interface LineChange {
  /**
   * Identifies the lines that are added and removed. Unlike a patch id, it does not depend on what
   * surrounds the edit, or on how a diff aligns it.
   */
  readonly fingerprint: number;
  /** The beginnings of a few lines that the file has more often than before. */
  readonly addedSamples: readonly Bytes[];
}

/** How many more times each line occurs after an edit than before it. */
type Balance = Map<Bytes, number>;

const LONGEST_STEP = 16_384;
/** Long enough that a text seldom has the same stretch twice. */
const ANCHOR_LENGTH = 160;
const SAMPLES = 3;
const SAMPLE_LENGTH = 200;

/** The greatest length, up to `limit`, for which every stretch `areEqual`. */
function equalLength(limit: number, areEqual: (from: number, to: number) => boolean): number {
  let length = 0;

  for (let step = LONGEST_STEP; step >= 1; step /= 4) {
    while (length + step <= limit && areEqual(length, length + step)) length += step;
  }

  return length;
}

function withoutEqualStart(left: Bytes, right: Bytes): [Bytes, Bytes] {
  const equal = equalLength(
    Math.min(left.length, right.length),
    (from, to) => left.slice(from, to) === right.slice(from, to),
  );
  const start = left.slice(0, equal).lastIndexOf('\n') + 1;

  return [left.slice(start), right.slice(start)];
}

function withoutEqualEnd(left: Bytes, right: Bytes): [Bytes, Bytes] {
  const fromEnd = (text: Bytes, from: number, to: number) =>
    text.slice(text.length - to, text.length - from);
  const equal = equalLength(
    Math.min(left.length, right.length),
    (from, to) => fromEnd(left, from, to) === fromEnd(right, from, to),
  );
  const newline = left.indexOf('\n', left.length - equal);
  const dropped = newline < 0 ? 0 : left.length - newline - 1;

  return [left.slice(0, left.length - dropped), right.slice(0, right.length - dropped)];
}

/** The starts of a line near the middle of `left`, and of the same text in `right`. */
function findAnchor(left: Bytes, right: Bytes): [number, number] | null {
  if (Math.min(left.length, right.length) < 4 * ANCHOR_LENGTH) return null;

  for (const share of [0.5, 0.3, 0.7]) {
    const newline = left.indexOf('\n', left.length * share);
    const anchor = left.slice(newline, newline + ANCHOR_LENGTH);
    const match = newline >= 0 && anchor.length === ANCHOR_LENGTH ? right.indexOf(anchor) : -1;

    if (match >= 0) return [newline + 1, match + 1];
  }

  return null;
}

function countLines(balance: Balance, text: Bytes, sign: number): void {
  for (let start = 0; start < text.length;) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    const line = text.slice(start, end);

    balance.set(line, (balance.get(line) ?? 0) + sign);
    start = end;
  }
}

function balanceOf(before: Bytes, after: Bytes): Balance {
  const balance: Balance = new Map();
  const pairs: [Bytes, Bytes][] = [[before, after]];

  for (let pair = pairs.pop(); pair; pair = pairs.pop()) {
    const [left, right] = withoutEqualEnd(...withoutEqualStart(...pair));
    const anchor = findAnchor(left, right);

    if (anchor) {
      pairs.push([left.slice(0, anchor[0]), right.slice(0, anchor[1])]);
      pairs.push([left.slice(anchor[0]), right.slice(anchor[1])]);
    } else {
      countLines(balance, left, -1);
      countLines(balance, right, 1);
    }
  }

  return balance;
}

/** A copy, since a slice would keep the whole file in memory. */
function sampleOf(line: Bytes): Bytes {
  return toBuffer(line.slice(0, SAMPLE_LENGTH)).toString('latin1');
}

export function lineChangeOf(before: Bytes, after: Bytes): LineChange {
  const added: Bytes[] = [];
  let fingerprint = 0;

  for (const [line, count] of balanceOf(before, after)) {
    if (count !== 0) fingerprint = (fingerprint + Math.imul(count, lineSum(line))) | 0;
    if (count > 0) added.push(line);
  }

  // The longest lines are the least likely to be in another version of the file by chance.
  added.sort((left, right) => right.length - left.length);

  return { fingerprint, addedSamples: added.slice(0, SAMPLES).map(sampleOf) };
}
