import type { RefName } from './ref.ts';

/** Something wrong with how a repository's refs are stored. */
export interface Problem {
  readonly severity: 'error' | 'warning';
  /** A fixed word for scripts, such as `missing-object`; docs/backends.md lists them. */
  readonly kind: string;
  /** Null where the problem is with a file that is no single ref's. */
  readonly ref: RefName | null;
  /** The file at fault, from the common git directory. */
  readonly path?: string;
  /** Printable text. */
  readonly message: string;
}
