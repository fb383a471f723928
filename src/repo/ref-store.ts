import type { Bytes } from '../model/bytes.ts';
import type { RefValue } from '../model/ref-value.ts';
import type { Repository } from './repository.ts';

/** The part of a repository that depends on its ref format. */
export interface RefStore extends Pick<
  Repository,
  'readRefs' | 'readNamedRefs' | 'readRootRefs' | 'readReflogs' | 'writeReflogs' | 'pointHead'
> {
  readHead(worktree: Bytes | null): Promise<RefValue | null>;
}
