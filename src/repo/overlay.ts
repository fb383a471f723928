import type { Bytes } from '../text/bytes.ts';

/** Merges two lists that are sorted by key; an item of `upper` hides that of `lower` with its key. */
export function overlay<Item>(
  upper: readonly Item[],
  lower: readonly Item[],
  keyOf: (item: Item) => Bytes,
): Item[] {
  const items: Item[] = [];
  let next = 0;

  for (const item of upper) {
    const key = keyOf(item);

    while (next < lower.length && keyOf(lower[next]!) < key) items.push(lower[next++]!);
    if (next < lower.length && keyOf(lower[next]!) === key) next++;
    items.push(item);
  }

  return items.concat(lower.slice(next));
}
