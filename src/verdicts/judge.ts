import { hasLanded, type Verdict } from '../model/verdict.ts';
import { NOWHERE, type Branch } from './ancestry.ts';
import { allLandIn, findLanding, rangesOf } from './proof/prove.ts';
import { countAfter } from './search/change-index.ts';
import { landedInSeries, landedSingly, type Landings } from './search/pieces.ts';
import type { SquashSearch } from './search/squash-search.ts';

/** A longer branch is tried only as a whole. */
const MOST_COMMITS = 500;

async function landed(
  search: SquashSearch,
  { commits }: Branch,
  landing: number,
): Promise<Verdict> {
  const last = commits.findLast((commit) => !search.graph.isMerge(commit));
  const isCopy = last !== undefined && (await search.isCopy(landing, [last]));

  return {
    kind: isCopy ? 'rebased' : 'squashed',
    landedAs: search.graph.idAt(landing),
    commits: commits.length,
    landedCommits: commits.length,
  };
}

function notLanded(
  { graph }: SquashSearch,
  { commits }: Branch,
  landings: Landings = new Map(),
): Verdict {
  // Commits found singly and in a series may add up to the whole branch. Their order in the base
  // is not proven, so the count stays below the total.
  const found = commits.filter((commit) => landings.has(commit)).slice(0, commits.length - 1);
  const counts = { commits: commits.length, landedCommits: found.length };
  if (found.length === 0) return { kind: 'unmerged', landedAs: null, ...counts };

  return {
    kind: 'partial',
    landedAs: graph.idAt(Math.max(...landings.values())),
    ...counts,
    landedIds: found.map((commit) => graph.idAt(commit)),
  };
}

/** The branch without the merges at its tip that only caught up with the base, adding nothing. */
async function beforeCatchingUp(search: SquashSearch, branch: Branch): Promise<Branch> {
  const { graph, history } = search;
  const { tip, mergeBases } = branch;
  const ownParents = graph.parentsOf(tip).filter((parent) => !history.ancestry.commits[parent]);

  if (!graph.isMerge(tip) || ownParents.length !== 1 || mergeBases.length !== 1) return branch;
  if ((await search.diff(mergeBases[0]!, tip))?.length !== 0) return branch;

  return beforeCatchingUp(search, await search.branchAt(ownParents[0]!));
}

/** Whether the base has since changed a file that a commit of the branch changes. */
async function sharesFiles(search: SquashSearch, { commits, start }: Branch): Promise<boolean> {
  const { index } = search.history;
  const steps = (await search.stepsOf(commits)) ?? [];
  const paths = steps.flatMap(({ changes }) => changes.map(({ path }) => path));
  if (paths.some((path) => countAfter(index.editsOf(path), start) > 0)) return true;

  for (const path of paths) search.lookedFor(['changes', path]);

  return false;
}

async function judgePieces(search: SquashSearch, branch: Branch): Promise<Verdict> {
  const { commits, tip } = branch;
  const canSplit = commits.length > 1 && commits.length <= MOST_COMMITS;
  if (!canSplit || !(await sharesFiles(search, branch))) return notLanded(search, branch);

  const singly = await landedSingly(search, branch);
  const last = Math.max(...singly.values());
  if (singly.size === commits.length) return landed(search, branch, last);

  // A rebase drops merges and empty commits. Proving the whole branch shows that they held no work.
  if (singly.size > 0 && (await allLandIn(search, rangesOf(branch), last))) {
    return landed(search, branch, last);
  }

  const series = await landedInSeries(search, branch, singly);
  if (series.has(tip)) return landed(search, branch, series.get(tip)!);

  return notLanded(search, branch, new Map([...singly, ...series]));
}

async function judgeWork(search: SquashSearch, branch: Branch): Promise<Verdict> {
  const whole = await findLanding(search, rangesOf(branch), 'thorough');
  if (whole === NOWHERE) return judgePieces(search, branch);

  // A merge commit that holds the whole branch may have brought in a rebased copy of it.
  const pieces = search.graph.isMerge(whole) ? await judgePieces(search, branch) : undefined;

  return pieces?.kind === 'rebased' ? pieces : landed(search, branch, whole);
}

/** The verdict from a commit that the search passed over, if the same proof holds for it. */
async function judgeNominee(
  search: SquashSearch,
  branch: Branch,
  nominee: number,
): Promise<Verdict | undefined> {
  const isProven =
    search.history.ancestry.canLandWork(nominee) &&
    (await allLandIn(search, rangesOf(branch), nominee));

  return isProven ? landed(search, branch, nominee) : undefined;
}

/**
 * The verdict, by contents, on a branch that shares history with the base and is not in it.
 * `nominee` is a commit in which it is said to have landed, or {@link NOWHERE}.
 */
export async function judge(
  search: SquashSearch,
  branch: Branch,
  nominee: number,
): Promise<Verdict> {
  const work = await beforeCatchingUp(search, branch);
  const commits = branch.commits.length;
  if (work.mergeBases.length === 0) return notLanded(search, branch);

  const found = await judgeWork(search, work);
  const verdict = hasLanded(found) ? found : ((await judgeNominee(search, work, nominee)) ?? found);

  return { ...verdict, commits, ...(hasLanded(verdict) && { landedCommits: commits }) };
}
