// The text of each column for one worktree. A value that is still loading is left blank.
import type { ReadonlyRepoView } from '../engine/readonly-repo-view.ts';
import type { WorktreeRow } from '../load/worktree-list.ts';
import { displayName, shortId } from '../model/ref.ts';
import { formatAge } from '../model/time.ts';
import { hasLanded } from '../model/verdict.ts';
import { branchOf } from '../model/worktree.ts';
import { isDirty } from '../model/worktree-change.ts';
import { describeEdits, MISSING_FOLDER, whyWorktreeStays } from '../plan/worktrees.ts';
import { formatSize } from '../text/size.ts';
import { asSentence } from '../text/words.ts';
import { span, type Span } from './span.ts';

export function headCellOf({ worktree, oid }: WorktreeRow): Span {
  const branch = branchOf(worktree);

  return branch === null
    ? span(`(${shortId(oid ?? 'broken')})`, 'muted')
    : span(displayName(branch));
}

export function verdictCellOf(row: WorktreeRow, repo: ReadonlyRepoView): Span {
  const verdict = repo.verdictOf(row);
  if (!verdict) return span(row.oid === null ? 'no commit' : '·', 'muted');

  return hasLanded(verdict) ? span(verdict.kind, 'good') : span(verdict.kind);
}

export function stateCellOf({ worktree, edits, underWay }: WorktreeRow): Span {
  const warnings = [worktree.isMissing && 'missing', underWay, edits && isDirty(edits) && 'dirty'];
  const isUnreadable = edits === null && !worktree.isMissing;
  const words = [...warnings, worktree.isLocked && 'locked', worktree.isCurrent && 'current'];
  const text = [isUnreadable && 'unreadable', ...words].filter(Boolean).join(' ');

  if (text === '') return span(edits ? 'clean' : '', 'muted');

  return span(text, isUnreadable || warnings.some(Boolean) ? 'warn' : 'accent');
}

export function sizeCellOf({ diskBytes }: WorktreeRow): Span {
  return span(typeof diskBytes === 'number' ? formatSize(diskBytes).padStart(8) : '', 'muted');
}

export function activityCellOf({ lastActive }: WorktreeRow, { now }: ReadonlyRepoView): Span {
  return span(lastActive ? formatAge(now - lastActive) : '', 'muted');
}

function describeFiles({ worktree, edits }: WorktreeRow): string | null {
  if (worktree.isMissing) return MISSING_FOLDER;
  if (edits === null) return "git cannot read it; see 'git status' there";
  if (!edits) return null;

  return isDirty(edits) ? `its files: ${describeEdits(edits)}` : 'nothing is modified or untracked';
}

/** A few sentences on what removing the worktree would meet. */
export function explainWorktree(row: WorktreeRow, repo: ReadonlyRepoView): string {
  const verdict = repo.verdictOf(row);
  const landing = hasLanded(verdict) ? 'has landed' : 'is not proven to have landed';

  return [
    describeFiles(row),
    verdict && `its work ${landing} in ${repo.snapshot.base.label}`,
    row.underWay && `a 'git ${row.underWay}' is under way in it`,
    whyWorktreeStays(row.worktree),
  ]
    .flatMap((clause) => (clause ? asSentence(clause) : []))
    .join(' ');
}
