import type { Bytes } from '../../text/bytes.ts';
import { NOWHERE, type Branch } from '../ancestry.ts';
import { findLanding, rangesOf } from '../proof/prove.ts';
import type { SquashSearch, CommitRange } from './squash-search.ts';

/** For some commits of a branch, the commit of the base in which each landed. */
export type Landings = ReadonlyMap<number, number>;

/** How far back from the tip the end of a squashed part is looked for. */
const MOST_PREFIXES = 100;

/** The merge bases of each commit of `branch`, oldest first. */
async function mergeBasesAlong(
  search: SquashSearch,
  branch: Branch,
): Promise<Map<number, number[]>> {
  const { graph } = search;
  const mergeBases = new Map<number, number[]>();

  for (const commit of branch.commits) {
    const [parent, otherParent] = graph.parentsOf(commit);

    if (parent === undefined) mergeBases.set(commit, []);
    else if (otherParent === undefined) mergeBases.set(commit, mergeBases.get(parent) ?? [parent]);
    else mergeBases.set(commit, (await search.branchAt(commit)).mergeBases.toReversed());
  }

  return mergeBases;
}

/**
 * Finds the commits that landed one by one. Those that share a file must have landed in their
 * order, or a change that is made, undone and made again would be found twice in one place.
 */
export async function landedSingly(search: SquashSearch, branch: Branch): Promise<Landings> {
  const mergeBases = await mergeBasesAlong(search, branch);
  const landings = new Map<number, number>();
  const latestLandings = new Map<Bytes, Promise<number[]>>();
  const searches: Promise<number[]>[] = [];

  /** Gives the landings that later commits to the same files must follow. */
  async function searchFor(
    commit: number,
    awaited: Iterable<Promise<number[]>>,
  ): Promise<number[]> {
    const earlier = [...new Set((await Promise.all(awaited)).flat())];
    const from = search.graph.firstParentOf(commit);
    const after = [...mergeBases.get(commit)!, ...earlier];

    await search.reader.turn();
    const landing = await findLanding(search, [{ from, to: commit, commits: [commit], after }]);
    if (landing === NOWHERE) return earlier;

    landings.set(commit, landing);

    return [landing];
  }

  for (const { commit, changes } of (await search.stepsOf(branch.commits)) ?? []) {
    if (mergeBases.get(commit)!.length === 0) continue;

    const searching = searchFor(
      commit,
      new Set(changes.flatMap(({ path }) => latestLandings.get(path) ?? [])),
    );
    for (const { path } of changes) latestLandings.set(path, searching);
    searches.push(searching);
  }
  await Promise.all(searches);

  return landings;
}

/** The part of `prefix` that follows the commit `done`; none unless that is a plain run of commits. */
function rangesAfter(
  search: SquashSearch,
  prefix: Branch,
  done: number,
  landed: Landings,
): CommitRange[] {
  const { graph } = search;
  const commits = prefix.commits.filter((commit) => !landed.has(commit));

  if (done === NOWHERE || commits.some((commit) => graph.isMerge(commit))) return [];
  if (graph.firstParentOf(commits[0]!) !== done) return [];

  const after = [...prefix.mergeBases.toReversed(), ...new Set(landed.values())];

  return [{ from: done, to: prefix.tip, commits, after }];
}

/** The commits from the start of `branch` that follow one another and are all in `singly`. */
function leadingRun({ graph }: SquashSearch, { commits }: Branch, singly: Landings): number[] {
  const end = commits.findIndex(
    (commit, position) =>
      !singly.has(commit) ||
      (position > 0 && graph.firstParentOf(commit) !== commits[position - 1]),
  );

  return commits.slice(0, end < 0 ? undefined : end);
}

/** Finds how much of a branch, from its start, landed in a series of squashes, as a stack does. */
export async function landedInSeries(
  search: SquashSearch,
  branch: Branch,
  singly: Landings,
): Promise<Landings> {
  const run = leadingRun(search, branch, singly);
  const landed = new Map(run.map((commit) => [commit, singly.get(commit)!]));
  const prefixes = await Promise.all(
    branch.commits.slice(-MOST_PREFIXES).map((commit) => search.branchAt(commit)),
  );
  let done = run.at(-1) ?? NOWHERE;

  // Each round finds the longest next part that landed. The first also tries each prefix as one
  // squash, except the whole branch, which the caller has tried.
  for (let isFirst = true; done !== branch.tip; isFirst = false) {
    const open = prefixes.filter(({ tip }) => tip > done);
    const found = await Promise.all(
      open.map(async (prefix) => {
        const landing = await findLanding(search, rangesAfter(search, prefix, done, landed));
        const isUntried = isFirst && prefix.commits.length > 1 && prefix.tip !== branch.tip;

        return landing === NOWHERE && isUntried ? findLanding(search, rangesOf(prefix)) : landing;
      }),
    );

    const furthest = found.findLastIndex((landing) => landing !== NOWHERE);
    if (furthest < 0) break;

    done = open[furthest]!.tip;
    for (const commit of open[furthest]!.commits) {
      if (!landed.has(commit)) landed.set(commit, found[furthest]!);
    }
  }

  return landed;
}
