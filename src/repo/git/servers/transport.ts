// How a git that talks to a server is run. What it says is shown, and results come from porcelain.
import { withoutCredentialsIn } from '../../../model/upstream.ts';
import { display } from '../../../text/printable.ts';
import type { RunOptions } from '../git.ts';

export interface Connection {
  readonly signal?: AbortSignal;
  /** Whether a password may be asked for on the terminal. Otherwise needing one fails at once. */
  readonly canPrompt?: boolean;
  /** Receives git's latest line of progress, made harmless. */
  readonly onStatus?: (line: string) => void;
}

export function runOptions({ signal, canPrompt, onStatus }: Connection): RunOptions {
  return {
    signal,
    expect: 'any',
    mode: canPrompt ? 'interactive' : 'network',
    env: canPrompt ? {} : { GIT_TERMINAL_PROMPT: '0' },
    onMessage(chunk) {
      const line = chunk.split(/[\r\n]+/).findLast((part) => part.trim());
      if (line) onStatus?.(display(withoutCredentialsIn(line.trim())));
    },
  };
}
