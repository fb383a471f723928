import type { ReadonlyRepoView } from '../engine/readonly-repo-view.ts';
import type { RefName } from '../model/ref.ts';
import { lookUp } from '../model/snapshot.ts';
import { removalOf } from './delete.ts';
import { NO_STEPS, safe, type PlanRow } from './plan.ts';

/** Remote-tracking refs whose source is gone. Git prunes them unasked; here they are journalled. */
export function planPrune(names: readonly RefName[], { snapshot }: ReadonlyRepoView): PlanRow[] {
  return names.flatMap((name) => {
    const ref = lookUp(snapshot, name);

    return ref
      ? {
          name,
          oid: ref.oid,
          ...safe('gone from its server'),
          notes: [],
          ...NO_STEPS,
          changes: [removalOf(ref)],
        }
      : [];
  });
}
