import type { ReadonlyRepoView } from '../../engine/readonly-repo-view.ts';
import { kindOf, type Ref, type RefName } from '../../model/ref.ts';
import { parseReflog } from '../../model/reflog.ts';
import type { Bytes } from '../../text/bytes.ts';

const OWN_WORK = /^(?:commit|cherry-pick|revert|am)\b/;

/**
 * Makes a test for branches that are "merged" only because nothing was ever committed on them: the
 * tip lies on the base's own line, and the reflog shows no commit. It gives the time at which such
 * a branch was made, and null for any other.
 */
export function unusedBranchFinder(
  { snapshot, graph }: ReadonlyRepoView,
  reflogs: ReadonlyMap<RefName, Bytes>,
): (ref: Ref) => number | null {
  const onBaseLine = new Uint8Array(graph.size);

  for (const tip of snapshot.base.tips) {
    for (let commit = graph.indexOf(tip); commit >= 0 && !onBaseLine[commit];) {
      onBaseLine[commit] = 1;
      commit = graph.parentsOf(commit)[0] ?? -1;
    }
  }

  return ({ name, oid, target }) => {
    const commit = graph.indexOf(oid);
    if (kindOf(name) !== 'branch' || target !== undefined || !onBaseLine[commit]) return null;

    const lines = parseReflog(reflogs.get(name) ?? '');
    if (lines.length === 0) return snapshot.base.tips.includes(oid!) ? graph.times[commit]! : null;

    return lines.some(({ message }) => OWN_WORK.test(message))
      ? null
      : Number.parseInt(lines[0]!.date, 10);
  };
}
