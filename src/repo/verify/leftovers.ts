import { setTimeout as sleep } from 'node:timers/promises';
import type { Location } from '../../model/location.ts';
import { pacer } from '../../model/pace.ts';
import type { Problem } from '../../model/problem.ts';
import type { Bytes } from '../../text/bytes.ts';
import { pathIn, stampOf, statOf, type Path } from '../files/file-system.ts';
import { homesOf } from '../files/loose-refs.ts';
import { filesUnder, shownPath } from './walk.ts';

/** A lock that has not changed for this long is taken to be stale. */
const GRACE_MILLISECONDS = 2000;

/** The files that stop a change to refs for as long as they exist. */
const LOCK = /^(?:refs\/.*|reftable\/.*|[A-Z_]*HEAD|config|packed-refs)\.lock$|^packed-refs\.new$/s;

interface Leftover {
  readonly file: Path;
  readonly problem: Problem;
}

function staleLock(name: Bytes, path: string): Problem {
  return {
    severity: 'warning',
    kind: 'stale-lock',
    ref: name.startsWith('refs/') ? name.slice(0, -'.lock'.length) : null,
    path,
    message: `${path} blocks changes; if no git is running, remove it from the git directory`,
  };
}

function hiddenFile(path: string): Problem {
  const message = `${path} is ignored by git, because no part of a name can begin with '.'`;

  return { severity: 'error', kind: 'bad-name', ref: null, path, message };
}

/** Waits until the youngest lock is old enough to be stale, and drops those that changed meanwhile. */
async function outlast(locks: readonly Leftover[], signal?: AbortSignal): Promise<Problem[]> {
  const stamps = locks.map(({ file }) => stampOf(file));
  const youngest = locks.reduce((time, { file }) => Math.max(time, statOf(file)?.mtimeMs ?? 0), 0);
  const age = Math.max(0, Date.now() - youngest);

  if (age < GRACE_MILLISECONDS) await sleep(GRACE_MILLISECONDS - age, undefined, { signal });

  return locks
    .filter(({ file }, index) => stamps[index] !== '' && stampOf(file) === stamps[index])
    .map(({ problem }) => problem);
}

/** The files among the refs that reading them passes over: stale locks, and names with a dot. */
export async function findLeftovers(location: Location, signal?: AbortSignal): Promise<Problem[]> {
  const pace = pacer(signal);
  const hidden: Problem[] = [];
  const locks: Leftover[] = [];

  for (const home of homesOf(location)) {
    for (const name of filesUnder(home, '', (folder) => /^ref(?:s|table)(?:\/|$)/.test(folder))) {
      if (/^refs\/(?:.*\/)?\./s.test(name)) {
        hidden.push(hiddenFile(shownPath(location, home, name)));
      } else if (LOCK.test(name)) {
        const problem = staleLock(name, shownPath(location, home, name));
        locks.push({ file: pathIn(home, name), problem });
      }
      await pace();
    }
  }

  return [...hidden, ...(await outlast(locks, signal))];
}
