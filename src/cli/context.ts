import type { Readable, Writable } from 'node:stream';
import type { BackendName, Environment, Session } from '../load/session.ts';

export type Input = Readable & { isTTY?: boolean; setRawMode?: (raw: boolean) => unknown };
export type Output = Writable & { isTTY?: boolean; columns?: number };

/** Everything that a run takes from its surroundings. */
export interface Surroundings {
  readonly cwd: string;
  readonly env: Environment;
  readonly stdin: Input;
  readonly stdout: Output;
  readonly stderr: Output;
  /** The time, in seconds since the epoch. */
  readonly now: () => number;
}

/** The surroundings after `-C` and `--backend`, as a command sees them. */
export interface Context extends Surroundings {
  readonly backend?: BackendName;
  /** Opens the repository, which is closed again when the command ends. */
  readonly open: () => Promise<Session>;
}
