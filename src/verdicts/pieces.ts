import type { Bytes } from '../text/bytes.ts';
import { firstParentOf, isMerge, NOWHERE, type Branch } from './ancestry.ts';
import { findLanding, spansOf } from './prove.ts';
import type { Inquiry, Span } from './squash-search.ts';

/** For some commits of a branch, the commit of the base in which each landed. */
export type Landings = ReadonlyMap<number, number>;

/** How far back from the tip the end of a squashed part is looked for. */
const MOST_PREFIXES = 100;

/** The merge bases of each commit of `branch`, oldest first. */
async function forksAlong(inquiry: Inquiry, branch: Branch): Promise<Map<number, number[]>> {
  const { graph } = inquiry;
  const forks = new Map<number, number[]>();

  for (const commit of branch.commits) {
    const [parent, otherParent] = graph.parentsOf(commit);

    if (parent === undefined) forks.set(commit, []);
    else if (otherParent === undefined) forks.set(commit, forks.get(parent) ?? [parent]);
    else forks.set(commit, (await inquiry.branchAt(commit)).forks.toReversed());
  }

  return forks;
}

/**
 * Finds the commits that landed one by one. Those that share a file must have landed in their
 * order, or a change that is made, undone and made again would be found twice in one place.
 */
export async function landedSingly(inquiry: Inquiry, branch: Branch): Promise<Landings> {
  const forks = await forksAlong(inquiry, branch);
  const landings = new Map<number, number>();
  const latestLandings = new Map<Bytes, Promise<number[]>>();
  const searches: Promise<number[]>[] = [];

  /** Gives the landings that later commits to the same files must follow. */
  async function search(commit: number, awaited: Iterable<Promise<number[]>>): Promise<number[]> {
    const earlier = [...new Set((await Promise.all(awaited)).flat())];
    const from = firstParentOf(inquiry.graph, commit);
    const after = [...forks.get(commit)!, ...earlier];

    await inquiry.evidence.turn();
    const landing = await findLanding(inquiry, [{ from, to: commit, commits: [commit], after }]);
    if (landing === NOWHERE) return earlier;

    landings.set(commit, landing);

    return [landing];
  }

  for (const { commit, changes } of (await inquiry.stepsOf(branch.commits)) ?? []) {
    if (forks.get(commit)!.length === 0) continue;

    const searching = search(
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
function spansAfter(inquiry: Inquiry, prefix: Branch, done: number, landed: Landings): Span[] {
  const { graph } = inquiry;
  const commits = prefix.commits.filter((commit) => !landed.has(commit));

  if (done === NOWHERE || commits.some((commit) => isMerge(graph, commit))) return [];
  if (firstParentOf(graph, commits[0]!) !== done) return [];

  const after = [...prefix.forks.toReversed(), ...new Set(landed.values())];

  return [{ from: done, to: prefix.tip, commits, after }];
}

/** The commits from the start of `branch` that follow one another and are all in `singly`. */
function leadingRun({ graph }: Inquiry, { commits }: Branch, singly: Landings): number[] {
  const end = commits.findIndex(
    (commit, position) =>
      !singly.has(commit) ||
      (position > 0 && firstParentOf(graph, commit) !== commits[position - 1]),
  );

  return commits.slice(0, end < 0 ? undefined : end);
}

/** Finds how much of a branch, from its start, landed in a series of squashes, as a stack does. */
export async function landedInSeries(
  inquiry: Inquiry,
  branch: Branch,
  singly: Landings,
): Promise<Landings> {
  const run = leadingRun(inquiry, branch, singly);
  const landed = new Map(run.map((commit) => [commit, singly.get(commit)!]));
  const prefixes = await Promise.all(
    branch.commits.slice(-MOST_PREFIXES).map((commit) => inquiry.branchAt(commit)),
  );
  let done = run.at(-1) ?? NOWHERE;

  // The first round is the only one to try prefixes whole, and the whole branch has failed already.
  for (let isFirst = true; done !== branch.tip; isFirst = false) {
    const open = prefixes.filter(({ tip }) => tip > done);
    const found = await Promise.all(
      open.map(async (prefix) => {
        const landing = await findLanding(inquiry, spansAfter(inquiry, prefix, done, landed));
        const isUntried = isFirst && prefix.commits.length > 1 && prefix.tip !== branch.tip;

        return landing === NOWHERE && isUntried ? findLanding(inquiry, spansOf(prefix)) : landing;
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
