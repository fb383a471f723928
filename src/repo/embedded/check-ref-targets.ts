import { RefsError } from '../../model/errors.ts';
import { pacer } from '../../model/pace.ts';
import { BRANCHES } from '../../model/ref.ts';
import { oidOf } from '../../model/ref-value.ts';
import { display } from '../../text/printable.ts';
import type { RefUpdate } from '../types.ts';
import type { ObjectView } from './object-view.ts';

/** What `git update-ref` checks: the object exists, and for a branch it is a commit. */
export async function assertFittingObjects(
  view: ObjectView,
  updates: readonly RefUpdate[],
): Promise<void> {
  const pace = pacer();

  for (const { name, next } of updates) {
    const oid = oidOf(next);
    if (oid === null) continue;

    const type = (await view.read(oid))?.type;
    if (!type || (name.startsWith(BRANCHES) && type !== 'commit')) {
      const cause = type ? `a ${type}` : 'missing';
      throw new RefsError(
        'repository',
        `cannot point ${display(name)} at ${oid}, which is ${cause}`,
        "see 'git fsck'",
      );
    }
    await pace();
  }
}
