import { parseField } from '../engine/fields/index.ts';
import { RefsError } from '../model/errors.ts';
import { BRANCHES, shortName } from '../model/ref.ts';
import { checkoutIn, parseReflog } from '../model/reflog.ts';
import { branchOf } from '../model/worktree.ts';
import type { Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import { RepoReader } from './repo-reader.ts';
import type { Session } from './session.ts';

const PREVIOUS = /^@\{-\s*\+?(\d+)\}/;
const UPSTREAM_OR_PUSH = /^([^:]*?)@\{(u|upstream|push)\}/i;

/** Where `HEAD` was before the `steps`-th last checkout. */
async function previousBranch({ repository }: Session, steps: number): Promise<Bytes | undefined> {
  const reflog = (await repository.readReflogs(['HEAD'])).get('HEAD') ?? '';
  const origins = parseReflog(reflog).flatMap(({ message }) => checkoutIn(message)?.from ?? []);

  return origins[origins.length - steps];
}

async function currentBranch(repo: RepoReader): Promise<Bytes> {
  const worktrees = await repo.readWorktrees();
  const branch = branchOf(worktrees.find((worktree) => worktree.isCurrent)!);
  if (branch === null)
    throw new RefsError('usage', 'HEAD is not on a branch', 'name one before the @');

  return shortName(branch);
}

/** The short name of a branch's upstream or push target, if that is a local branch. */
async function localTarget(repo: RepoReader, branch: Bytes, direction: string) {
  const ref = { name: BRANCHES + branch, oid: null };
  const [full, short] = [parseField(direction), parseField(`${direction}:short`)];
  const facts = await repo.loadFields([ref], [full, short]);
  const name = full.value(ref, facts);
  if (name === '')
    throw new RefsError(
      'usage',
      `'${display(branch)}' has no ${direction} branch`,
      "set one with 'git branch -u'",
    );

  return name.startsWith(BRANCHES) ? short.value(ref, facts) : undefined;
}

/** Expands `@{-1}`, `@{upstream}` and `@{push}` in a branch name, as `git branch` would. */
export async function expandBranchShorthand(session: Session, typed: Bytes): Promise<Bytes> {
  const [previous, steps] = PREVIOUS.exec(typed) ?? [];
  const origin = previous && (await previousBranch(session, Number(steps)));
  const name = origin ? origin + typed.slice(previous.length) : typed;

  const [marked, owner = '', mark = ''] = UPSTREAM_OR_PUSH.exec(name) ?? [];
  if (marked === undefined) return name;

  const repo = new RepoReader(session);
  const branch = owner === '' || owner === 'HEAD' ? await currentBranch(repo) : owner;
  const local = await localTarget(repo, branch, /push/i.test(mark) ? 'push' : 'upstream');

  return local === undefined ? name : local + name.slice(marked.length);
}
