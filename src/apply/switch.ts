import { Needs } from '../engine/query/filter.ts';
import type { RepoView } from '../load/repo-view.ts';
import type { Session } from '../load/session.ts';
import { RefsError } from '../model/errors.ts';
import type { Progress } from '../model/progress.ts';
import { displayName, shortId, shortName, type RefName } from '../model/ref.ts';
import { brokenRuleForNew } from '../model/ref-name.ts';
import { lookUp } from '../model/snapshot.ts';
import { isCurrentBranch } from '../model/worktree.ts';
import { LossJudge } from '../plan/loss.ts';
import type { Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import { plural } from '../text/words.ts';

const MOST_NAMED = 3;

export function assertCanSwitch({ repository }: Session, branch: RefName): void {
  repository.usingGit('switching branches');

  // `git switch` takes only short names, and would read these as something else.
  if (brokenRuleForNew(branch) || shortName(branch) === '@') {
    throw new RefsError(
      'usage',
      `git cannot switch to a branch named ${displayName(branch)}`,
      'rename it first',
    );
  }
}

/** Git only warns when it leaves commits behind on a detached `HEAD`, and no undo would find them. */
export async function assertStrandsNothing(repo: RepoView, progress: Progress): Promise<void> {
  const head = lookUp(repo.snapshot, 'HEAD');
  if (!head?.oid || head.target !== undefined) return;

  await repo.load([head, ...repo.snapshot.refs], Needs.graph, progress);
  const stranded = new LossJudge(repo, new Set()).uniqueCommits(head);

  if (stranded) {
    throw new RefsError(
      'usage',
      `switching would leave ${plural(stranded, 'commit')} behind that only the detached HEAD has`,
      `first run: git branch NAME ${shortId(head.oid)}`,
    );
  }
}

type Status = ReadonlyMap<Bytes, string> | null;

/** Git can give up after it has written files, as when a submodule or a filter fails. */
function failedSwitch(cause: string, before: Status, after: Status): RefsError {
  if (!before || !after) {
    return new RefsError(
      'git',
      `the switch failed, and the work tree cannot be checked: ${cause}`,
      "see 'git status'",
    );
  }

  const paths = [...new Set([...after.keys(), ...before.keys()])];
  const changed = paths.filter((path) => before.get(path) !== after.get(path));
  if (changed.length === 0)
    return new RefsError(
      'git',
      `git will not switch: ${cause}`,
      "nothing changed; see 'git status'",
    );

  const named = changed.slice(0, MOST_NAMED).map(display);
  if (changed.length > MOST_NAMED) named.push('…');

  return new RefsError(
    'git',
    `the switch failed half way: HEAD has not moved, but ${plural(changed.length, 'file')} changed (${named.join(', ')})`,
    `'git status' lists them, and 'git stash -u' sets them aside. Git said: ${cause}`,
  );
}

/**
 * It cannot be cancelled, since git would leave the files half switched. Gives git's complaint, if
 * it switched with one.
 */
export async function switchTo(session: Session, branch: RefName): Promise<string | undefined> {
  const { repository } = session;
  assertCanSwitch(session, branch);

  const git = repository.usingGit('switching branches');
  const before = await git.readStatus();
  const complaint = await git.switchBranch(branch);
  if (complaint === null) return undefined;

  // A failed post-checkout hook fails the command, though it has switched.
  if (isCurrentBranch(branch, await repository.readWorktrees(await repository.readConfig())))
    return `git reported a failure (${complaint})`;

  throw failedSwitch(complaint, before, await git.readStatus());
}
