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
