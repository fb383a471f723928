// `--keep`: spares the latest of a series, such as nightly tags or backup branches.
import type { ReadonlyRepoView } from '../engine/readonly-repo-view.ts';
import { versionSuffixes } from '../engine/sort.ts';
import { compareVersions } from '../engine/version-order.ts';
import { creationTime } from '../model/git-object.ts';
import { kindOf, type Ref, type RefName } from '../model/ref.ts';
import { serverRefFinder } from '../model/upstream.ts';
import { formatCount } from '../text/words.ts';
import type { LeftAlone } from './clean/left-alone.ts';

/**
 * The `count` highest tags by version, and the `count` newest of each other kind and remote, so that
 * one series never uses up another's places. The objects of the refs must be loaded.
 */
export function refsToKeep(
  refs: readonly Ref[],
  count: number,
  { snapshot, objects }: ReadonlyRepoView,
): LeftAlone[] {
  const suffixes = versionSuffixes(snapshot.config);
  const serverRefsOf = serverRefFinder(snapshot.config);
  const piles = new Map<string, { name: RefName; time: number }[]>();

  for (const { name, oid, target } of refs) {
    // An alias or a broken ref holds no work, and must not take the place of one that does.
    const object = target === undefined && oid !== null && objects.get(oid);
    if (!object) continue;

    const kind = kindOf(name);
    const key = kind === 'remote' ? `${kind} ${serverRefsOf(name)[0]?.remote}` : kind;
    if (!piles.has(key)) piles.set(key, []);
    piles.get(key)!.push({ name, time: kind === 'tag' ? 0 : creationTime(object) });
  }

  return [...piles].flatMap(([key, pile]) => {
    const rank = key === 'tag' ? 'highest by version' : 'newest';
    const reason = count === 1 ? `the ${rank}` : `one of the ${formatCount(count)} ${rank}`;

    return pile
      .sort(
        (left, right) => right.time - left.time || compareVersions(right.name, left.name, suffixes),
      )
      .slice(0, count)
      .map(({ name }): LeftAlone => ({ name, cause: 'kept', reason, hasLanded: false }));
  });
}
