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
import { quoteGit } from '../repo/git/git.ts';
import { requireGit } from '../repo/repository.ts';
import { toText } from '../text/bytes.ts';
import { plural } from '../text/words.ts';

export function assertCanSwitch({ repository }: Session, branch: RefName): void {
  requireGit(repository, 'switching branches');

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

/**
 * Git decides whether it is safe; not even an ignored file is overwritten. It cannot be cancelled,
 * since git would leave the files half switched. Gives git's complaint, if it switched with one.
 */
export async function switchTo(session: Session, branch: RefName): Promise<string | undefined> {
  const { repository } = session;
  assertCanSwitch(session, branch);

  // As `network`, because a partial clone or a large-file filter may have to fetch contents.
  const { code, stderr } = await repository.git!.run(
    ['switch', '--quiet', '--no-guess', '--no-overwrite-ignore', toText(shortName(branch))],
    { mode: 'network', expect: 'any', env: { GIT_TERMINAL_PROMPT: '0' } },
  );
  if (code === 0) return undefined;

  // A failed post-checkout hook fails the command, though it has switched.
  if (isCurrentBranch(branch, await repository.readWorktrees(await repository.readConfig())))
    return `git reported a failure (${quoteGit(stderr)})`;

  throw new RefsError('git', `git will not switch: ${quoteGit(stderr)}`);
}
