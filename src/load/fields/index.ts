import type { Facts, Field } from '../../engine/fields/index.ts';
import type { Progress } from '../../model/progress.ts';
import type { Ref } from '../../model/ref.ts';
import { RepoReader } from '../repo-reader.ts';
import type { Session } from '../session.ts';

/** For a caller that has no view at hand. */
export function loadFacts(
  session: Session,
  refs: readonly Ref[],
  fields: readonly Field[],
  progress?: Progress,
): Promise<Facts> {
  return new RepoReader(session).loadFields(refs, fields, progress);
}
