import { setImmediate as nextTurn } from 'node:timers/promises';

const SLICE_MILLISECONDS = 8;

/**
 * Makes a function for long loops to await between steps. It hands the thread back once a slice
 * of time is used up, so that keys are never kept waiting, and throws once `signal` has aborted.
 */
export function pacer(signal?: AbortSignal): () => Promise<void> {
  let deadline = performance.now() + SLICE_MILLISECONDS;

  return async () => {
    if (performance.now() >= deadline) {
      await nextTurn();
      deadline = performance.now() + SLICE_MILLISECONDS;
    }
    signal?.throwIfAborted();
  };
}

const ITEMS_PER_CHECK = 2048;

/** A loop over many cheap items that never keeps keys waiting. */
export async function forEachPaced<Item>(
  items: readonly Item[],
  visit: (item: Item, index: number) => unknown,
  signal?: AbortSignal,
): Promise<void> {
  const pace = pacer(signal);

  for (let start = 0; start < items.length; start += ITEMS_PER_CHECK) {
    if (start > 0) await pace();

    const end = Math.min(start + ITEMS_PER_CHECK, items.length);
    for (let index = start; index < end; index++) visit(items[index]!, index);
  }
}
