import { descendsFrom, NOWHERE, type Branch } from './ancestry.ts';
import { Trial } from './candidate-diff.ts';
import { movesRemovedLines } from './moved-lines.ts';
import { nominate, type Effort } from './nominate.ts';
import { hasUnlandedWithdrawal } from './reverted-changes.ts';
import type { Inquiry, Span } from './squash-search.ts';

/** Whether `candidate` completes the work of `span`: it holds all of it, and its parent did not. */
async function landsIn(inquiry: Inquiry, span: Span, candidate: number): Promise<boolean> {
  if (!span.after.every((commit) => descendsFrom(inquiry.graph, candidate, commit))) return false;

  const changes = (await inquiry.diff(span.from, span.to)) ?? [];
  const trial = new Trial(inquiry, span, changes, candidate);
  const differences = await trial.differences(changes.map(({ path }) => path));
  if (!differences) return false;

  const findings = await Promise.all(
    changes.map((change) => trial.examine(change, (differences.get(change.path) ?? change).after)),
  );
  if (findings.includes('absent')) return false;
  if (findings.every((finding) => finding === 'earlier')) return false;

  const findingsByPath = new Map(changes.map(({ path }, position) => [path, findings[position]!]));
  if (await movesRemovedLines(trial, findingsByPath)) return false;

  return !(await hasUnlandedWithdrawal(trial, findingsByPath));
}

export async function allLandIn(
  inquiry: Inquiry,
  spans: readonly Span[],
  candidate: number,
): Promise<boolean> {
  for (const span of spans) if (!(await landsIn(inquiry, span, candidate))) return false;

  return true;
}

/** The commit of the base in which `spans`, all ending at one commit, landed; or {@link NOWHERE}. */
export async function findLanding(
  inquiry: Inquiry,
  spans: readonly Span[],
  effort: Effort = 'quick',
): Promise<number> {
  const [span] = spans;
  const changes = span && (await inquiry.diff(span.from, span.to));
  if (!changes) return NOWHERE;

  for await (const candidate of nominate(inquiry, span, changes, effort)) {
    if (await allLandIn(inquiry, spans, candidate)) return candidate;
  }

  return NOWHERE;
}

/** A branch as one change. What it did can hide from one merge base, so it is seen from each. */
export function spansOf({ tip, commits, forks }: Branch): Span[] {
  return forks.map((from) => ({ from, to: tip, commits, after: forks.toReversed() }));
}
