// Gathers lost work from reflogs, the object store and the journal. It only reads.
import { lostWorkIn } from '../engine/lost/lost-work.ts';
import { Trail, type Reflog } from '../engine/lost/trail.ts';
import { RepoView } from '../load/repo-view.ts';
import { readAllUnreachable, readHolders, readNewestUnreachable } from '../load/unreachable.ts';
import { isAbort } from '../model/errors.ts';
import type { JournalledTip, Lifetimes, LostWork } from '../model/lost-work.ts';
import type { Progress } from '../model/progress.ts';
import { BRANCHES, refsUnder, shortName } from '../model/ref.ts';
import { parseReflog } from '../model/reflog.ts';
import { DAY } from '../model/time.ts';
import { branchOf } from '../model/worktree.ts';
import { toText } from '../text/bytes.ts';
import { readJournalledTips } from './journalled-tips.ts';
import { journalOf } from './operation-log.ts';

/** How many of the newest reflog lines, and of their commits, a first look reads. */
const MOST_RECENT = 1000;

export interface Found {
  /** Newest first. */
  readonly work: readonly LostWork[];
  readonly lifetimes: Lifetimes;
  /** It can read all of the work, even what only the journal keeps. Nothing is changed through it. */
  readonly view: RepoView;
}

async function readLifetimes({ session, snapshot }: RepoView): Promise<Lifetimes> {
  const git = session.repository.usingGit('finding lost work');

  function lifetime(key: string, usualDays: number): Promise<number> | number {
    const value = snapshot.config.get(key);

    return value === undefined ? usualDays * DAY : git.readExpiry(toText(value));
  }

  return {
    reflog: Math.min(
      await lifetime('gc.reflogexpire', 90),
      await lifetime('gc.reflogexpireunreachable', 30),
    ),
    object: await lifetime('gc.pruneexpire', 14),
    journal: snapshot.settings.keepDays * DAY,
  };
}

async function readHeadLogs({ session, snapshot }: RepoView): Promise<Reflog[]> {
  const reflogs: Reflog[] = [];

  for (const worktree of snapshot.worktrees) {
    const branch = branchOf(worktree);
    const lines = parseReflog(await session.repository.readHeadReflog(worktree.id));
    reflogs.push({ branch: branch && shortName(branch), lines });
  }

  return reflogs;
}

/** These name what `git branch -f` dropped, or a reset in a worktree that is gone. */
async function readBranchLogs({ session, snapshot }: RepoView): Promise<Reflog[]> {
  const names = refsUnder(snapshot.refs, BRANCHES).map(({ name }) => name);

  return Array.from(await session.repository.readReflogs(names), ([name, reflog]) => ({
    branch: shortName(name),
    lines: parseReflog(reflog),
  }));
}

/** Where git has pruned what the journal names, a view that reads the journal's packs as well. */
async function viewWithKept(repo: RepoView, tips: readonly JournalledTip[]): Promise<RepoView> {
  const { session, snapshot } = repo;
  const present = await session.repository.resolveRevisions(
    tips.map(({ oid }) => `${oid}^{object}`),
  );
  const oldest = tips.findLast((_, index) => present[index] === null);
  if (!oldest) return repo;

  const packs = journalOf(session)
    .keptSince(oldest.id)
    .map(({ pack }) => pack);

  return new RepoView(await session.withPacks(packs), snapshot, {});
}

/** `onFirst` is given what the newest reflog lines show, long before a large history has been read. */
export async function findLost(
  repo: RepoView,
  progress: Progress,
  onFirst?: (found: Found) => void,
): Promise<Found> {
  const lifetimes = await readLifetimes(repo);
  const [holders, headLogs] = await Promise.all([readHolders(repo), readHeadLogs(repo)]);
  const journalled = readJournalledTips(repo);

  if (onFirst) {
    const trail = new Trail(
      headLogs.map((log) => ({ ...log, lines: log.lines.slice(-MOST_RECENT) })),
    );
    const ids = [...trail.sightings.values(), ...journalled]
      .sort((left, right) => right.time - left.time)
      .slice(0, MOST_RECENT)
      .map(({ oid }) => oid);

    // Git gives up at a history that is partly pruned, which the whole search gets past.
    const newest = await readNewestUnreachable(repo, holders, ids, progress).catch(
      (error: unknown) => {
        if (isAbort(error)) throw error;
      },
    );

    if (newest) {
      const work = lostWorkIn({ ...newest, trail, journalled }, repo.snapshot);
      onFirst({ work, lifetimes, view: repo });
    }
  }

  const view = await viewWithKept(repo, journalled);
  const unreachable = await readAllUnreachable(view, holders, progress);
  const trail = new Trail([...headLogs, ...(await readBranchLogs(repo))]);
  const work = lostWorkIn({ ...unreachable, trail, journalled }, repo.snapshot);

  return { work, lifetimes, view };
}
