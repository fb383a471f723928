/**
 * The numbers from 0 up to `count`, sorted stably. It splits and merges just as git's sort does:
 * with `versionsort.suffix` the order is not transitive, so another method gives another result.
 */
export function sortedPositions(
  count: number,
  compare: (left: number, right: number) => number,
): Int32Array {
  const positions = new Int32Array(count).map((_, position) => position);

  function sortInto(target: Int32Array, source: Int32Array, start: number, end: number): void {
    if (end - start < 2) return;

    const middle = (start + end) >>> 1;
    sortInto(source, target, start, middle);
    sortInto(source, target, middle, end);

    for (let left = start, right = middle, next = start; next < end; next++) {
      const takesLeft =
        right === end || (left < middle && compare(source[left]!, source[right]!) <= 0);
      target[next] = source[takesLeft ? left++ : right++]!;
    }
  }

  sortInto(positions, positions.slice(), 0, count);

  return positions;
}
