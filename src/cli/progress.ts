import type { Progress } from '../model/progress.ts';
import { describeProgress } from '../text/words.ts';
import type { Context } from './command.ts';

const QUIET_MILLISECONDS = 500;
const ERASE_LINE = '\r\x1b[K';

/** Shows how far slow work has come, on a terminal only, and leaves no trace of it. */
export async function withProgress<T>(
  { stderr, env }: Context,
  label: string,
  work: (progress: Progress) => Promise<T>,
): Promise<T> {
  if (!stderr.isTTY || env.TERM === 'dumb') return work({});

  let step = label;
  let line = describeProgress(step);
  let isShown = false;
  const timer = setInterval(() => {
    stderr.write(`${ERASE_LINE}${line}\r`);
    isShown = true;
  }, QUIET_MILLISECONDS);

  try {
    return await work({
      onProgress: (done, total) => (line = describeProgress(step, done, total)),
      onStep(next) {
        step = next.label;
        line = describeProgress(step);
      },
    });
  } finally {
    clearInterval(timer);
    if (isShown) stderr.write(ERASE_LINE);
  }
}
