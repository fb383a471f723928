import { hasLanded, type Verdict } from '../model/verdict.ts';
import { isMerge, NOWHERE, type Branch } from './ancestry.ts';
import { countAfter } from './change-index.ts';
import { landedInSeries, landedSingly, type Landings } from './pieces.ts';
import { allLandIn, findLanding, spansOf } from './prove.ts';
import type { Inquiry } from './squash-search.ts';

/** A longer branch is tried only as a whole. */
const MOST_COMMITS = 500;

async function landed(inquiry: Inquiry, { commits }: Branch, landing: number): Promise<Verdict> {
  const last = commits.findLast((commit) => !isMerge(inquiry.graph, commit));
  const isCopy = last !== undefined && (await inquiry.isCopy(landing, [last]));

  return {
    kind: isCopy ? 'rebased' : 'squashed',
    landedAs: inquiry.graph.idAt(landing),
    commits: commits.length,
    landedCommits: commits.length,
  };
}

function notLanded({ graph }: Inquiry, { commits }: Branch, landings: Landings): Verdict {
  // Pieces found in different ways may cover a branch without proving it, as their order is open.
  const landedCommits = Math.min(landings.size, commits.length - 1);

  return {
    kind: landedCommits > 0 ? 'partial' : 'unmerged',
    landedAs: landedCommits > 0 ? graph.idAt(Math.max(...landings.values())) : null,
    commits: commits.length,
    landedCommits,
  };
}

/** The branch without the merges at its tip that only caught up with the base, adding nothing. */
async function beforeCatchingUp(inquiry: Inquiry, branch: Branch): Promise<Branch> {
  const { graph, history } = inquiry;
  const { tip, forks } = branch;
  const ownParents = graph.parentsOf(tip).filter((parent) => !history.line.commits[parent]);

  if (!isMerge(graph, tip) || ownParents.length !== 1 || forks.length !== 1) return branch;
  if ((await inquiry.diff(forks[0]!, tip))?.length !== 0) return branch;

  return beforeCatchingUp(inquiry, await inquiry.branchAt(ownParents[0]!));
}

/** Whether the base has since changed a file that a commit of the branch changes. */
async function sharesFiles(inquiry: Inquiry, { commits, start }: Branch): Promise<boolean> {
  const { index } = inquiry.history;
  const steps = (await inquiry.stepsOf(commits)) ?? [];

  return steps.some(({ changes }) =>
    changes.some(({ path }) => countAfter(index.editsOf(path), start) > 0),
  );
}

async function judgePieces(inquiry: Inquiry, branch: Branch): Promise<Verdict> {
  const { commits, tip } = branch;
  if (
    commits.length === 1 ||
    commits.length > MOST_COMMITS ||
    !(await sharesFiles(inquiry, branch))
  ) {
    return notLanded(inquiry, branch, new Map());
  }

  const singly = await landedSingly(inquiry, branch);
  const last = Math.max(...singly.values());
  if (singly.size === commits.length) return landed(inquiry, branch, last);

  // A rebase drops merges and empty commits. That they held nothing more takes a proof of the whole.
  if (singly.size > 0 && (await allLandIn(inquiry, spansOf(branch), last))) {
    return landed(inquiry, branch, last);
  }

  const series = await landedInSeries(inquiry, branch, singly);
  if (series.has(tip)) return landed(inquiry, branch, series.get(tip)!);

  return notLanded(inquiry, branch, new Map([...singly, ...series]));
}

async function judgeWork(inquiry: Inquiry, branch: Branch): Promise<Verdict> {
  const whole = await findLanding(inquiry, spansOf(branch), 'thorough');
  if (whole === NOWHERE) return judgePieces(inquiry, branch);

  // A merge commit that holds the whole branch may have brought in a rebased copy of it.
  const pieces = isMerge(inquiry.graph, whole) ? await judgePieces(inquiry, branch) : undefined;

  return pieces?.kind === 'rebased' ? pieces : landed(inquiry, branch, whole);
}

/** The verdict, by contents, on a branch that shares history with the base and is not in it. */
export async function judge(inquiry: Inquiry, branch: Branch): Promise<Verdict> {
  const work = await beforeCatchingUp(inquiry, branch);
  const commits = branch.commits.length;
  if (work.forks.length === 0) return notLanded(inquiry, branch, new Map());

  const verdict = await judgeWork(inquiry, work);

  return { ...verdict, commits, ...(hasLanded(verdict) && { landedCommits: commits }) };
}
