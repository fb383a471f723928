import type { Config } from '../model/config.ts';
import { BRANCHES, expansionsOf, findRef, REMOTES, type Ref, type RefName } from '../model/ref.ts';
import { remotesOf, serverRefFinder, upstreamOf } from '../model/upstream.ts';
import type { Bytes } from '../text/bytes.ts';

export const USUAL_TRUNKS = ['main', 'master', 'trunk'];

export interface DefaultBranch {
  readonly remote: Bytes;
  readonly tracking: RefName;
  /** The local branch of the same name, whether or not it exists. */
  readonly twin: RefName;
}

/** What each remote's `HEAD` names, even where that branch is gone. */
export function defaultBranches(refs: readonly Ref[], config: Config): DefaultBranch[] {
  const serverRefsOf = serverRefFinder(config);

  return [...new Set(['upstream', 'origin', ...remotesOf(config)])].flatMap((remote) => {
    const folder = `${REMOTES}${remote}/`;
    const tracking = findRef(refs, `${folder}HEAD`)?.target;
    if (tracking === undefined) return [];

    const twin = serverRefsOf(tracking)[0]?.name ?? BRANCHES + tracking.slice(folder.length);

    return [{ remote, tracking, twin }];
  });
}

/** The base when none is set. A local branch that tracks a default branch stands for it. */
export function usualBase(refs: readonly Ref[], config: Config): Ref | undefined {
  const defaults = defaultBranches(refs, config)
    .filter(({ remote }) => remote === 'upstream' || remote === 'origin')
    .flatMap(({ tracking, twin }) =>
      upstreamOf(config, twin)?.tracking === tracking ? [twin, tracking] : [tracking],
    );
  const trunks = [BRANCHES, `${REMOTES}upstream/`, `${REMOTES}origin/`].flatMap((prefix) =>
    USUAL_TRUNKS.map((name) => prefix + name),
  );

  return [...defaults, ...trunks].map((name) => findRef(refs, name)).find((ref) => ref?.oid);
}

/** The ref that a base is named after. A branch wins over a tag, since a base is usually one. */
export function refNamed(refs: readonly Ref[], name: Bytes): Ref | undefined {
  const ref = [name, BRANCHES + name, ...expansionsOf(name)]
    .map((candidate) => findRef(refs, candidate))
    .find((candidate) => candidate?.oid);

  return (ref?.target !== undefined && findRef(refs, ref.target)) || ref;
}
