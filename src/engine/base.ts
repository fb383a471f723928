import type { Config } from '../model/config.ts';
import { refFinder } from '../model/name-folding.ts';
import { BRANCHES, expansionsOf, findRef, REMOTES, type Ref, type RefName } from '../model/ref.ts';
import { remotesOf, serverRefFinder, upstreamOf } from '../model/upstream.ts';
import { branchOf, type Worktree } from '../model/worktree.ts';
import type { Bytes } from '../text/bytes.ts';

export const USUAL_TRUNKS = ['main', 'master', 'trunk'];

/** Where git-town and git-flow record the branch that finished work ends up in. */
export const MAIN_BRANCH_SETTINGS = [
  'git-town.main-branch',
  'git-town.main-branch-name',
  'gitflow.branch.master',
];

const USUAL_REMOTES = ['upstream', 'origin'];

export interface DefaultBranch {
  readonly remote: Bytes;
  readonly tracking: RefName;
  /** Its name on the server, which is also that of the local branch, if there is one. */
  readonly branch: RefName;
}

/** What each remote's `HEAD` names, even where that branch is gone. */
export function defaultBranches(refs: readonly Ref[], config: Config): DefaultBranch[] {
  const serverRefsOf = serverRefFinder(config);

  return [...new Set([...USUAL_REMOTES, ...remotesOf(config)])].flatMap((remote) => {
    const folder = `${REMOTES}${remote}/`;
    const tracking = findRef(refs, `${folder}HEAD`)?.target;
    if (tracking === undefined) return [];

    const branch = serverRefsOf(tracking)[0]?.name ?? BRANCHES + tracking.slice(folder.length);

    return [{ remote, tracking, branch }];
  });
}

/** Other spellings are tried last, since that takes an index of every ref and would slow the start. */
function firstExisting(names: readonly RefName[], refs: readonly Ref[], config: Config) {
  const resolves = (ref: Ref | undefined) => ref?.oid;

  return (
    names.map((name) => findRef(refs, name)).find(resolves) ??
    names.map(refFinder(refs, config)).find(resolves)
  );
}

/** The base when none is set, in the order that docs/settings.md gives. */
export function usualBase(
  refs: readonly Ref[],
  config: Config,
  worktrees: readonly Worktree[],
): Ref | undefined {
  const remotes = remotesOf(config);
  const defaults = defaultBranches(refs, config);

  // One remote among several may be a colleague's fork or a place to deploy to, so it comes later.
  const leading = remotes.length === 1 ? [...USUAL_REMOTES, ...remotes] : USUAL_REMOTES;

  const defaultsOf = (chosen: readonly Bytes[]) =>
    defaults
      .filter(({ remote }) => chosen.includes(remote))
      .flatMap(({ tracking, branch }) =>
        upstreamOf(config, branch)?.tracking === tracking ? [branch, tracking] : [tracking],
      );
  const trunksIn = (folder: Bytes) => USUAL_TRUNKS.map((name) => folder + name);

  const candidates = [
    ...defaultsOf(leading),
    ...trunksIn(BRANCHES),
    ...leading.flatMap((remote) => trunksIn(`${REMOTES}${remote}/`)),
    ...defaultsOf(remotes),
    ...MAIN_BRANCH_SETTINGS.flatMap((key) => config.get(key) ?? []).map((name) => BRANCHES + name),
    ...worktrees.flatMap((worktree) => (worktree.isBare && branchOf(worktree)) || []),
  ];

  return firstExisting(candidates, refs, config);
}

/** The ref that a base is named after. A branch wins over a tag, since a base is usually one. */
export function refNamed(refs: readonly Ref[], config: Config, name: Bytes): Ref | undefined {
  const ref = firstExisting([name, BRANCHES + name, ...expansionsOf(name)], refs, config);

  return (ref?.target !== undefined && firstExisting([ref.target], refs, config)) || ref;
}
