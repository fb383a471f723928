import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, RefsError } from '../model/errors.ts';
import type { Location } from '../model/location.ts';
import { makeFolder, unwritable } from './durable-file.ts';

const PATIENCE_MILLISECONDS = 20_000;

/** The process id, its start time where that is known, a random part, and the host. */
const CLAIM = /^lock-(\d+)-(\d*)-[0-9a-f]+@(.*)$/;

export function stateFolder(location: Location): string {
  return join(location.commonDir, 'refs-tui');
}

function thisHost(): string {
  return encodeURIComponent(hostname());
}

/** What Linux says of a process. Elsewhere, nothing is known but that its id is in use. */
function inspect(pid: number): { isZombie: boolean; start: string } | null {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');

    return { isZombie: fields[0] === 'Z', start: fields[19] ?? '' };
  } catch {
    return null;
  }
}

/** A process on another machine cannot be asked, so it is taken to be running. */
function isRunning(claim: string): boolean {
  const [, pid, start, host] = CLAIM.exec(claim)!;
  if (host !== thisHost()) return true;

  // A zombie answers signals, and so does a stranger that got the same id after a restart.
  const owner = inspect(Number(pid));
  if (owner && start) return !owner.isZombie && owner.start === start;

  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return !hasCode(error, 'ESRCH');
  }
}

function newClaim(): string {
  const start = inspect(process.pid)?.start ?? '';
  const random = Math.floor(Math.random() * 2 ** 48).toString(16);

  return `lock-${process.pid}-${start}-${random}@${thisHost()}`;
}

function claimsIn(folder: string): string[] {
  return readdirSync(folder).filter((name) => CLAIM.test(name));
}

/** Whether some refs-tui is changing this repository right now. */
export function isJournalLocked(location: Location): boolean {
  return claimsIn(stateFolder(location)).some(isRunning);
}

/** Files a claim and keeps it if it is the only living one; otherwise gives a rival's name. */
function tryToClaim(folder: string, claim: string): string | undefined {
  makeFolder(folder);
  writeFileSync(join(folder, claim), '');

  const others = claimsIn(folder).filter((name) => name !== claim);
  const rival = others.find(isRunning);
  for (const name of rival ? [claim] : others) rmSync(join(folder, name), { force: true });

  return rival;
}

/**
 * Runs `action` while no other refs-tui changes the repository. Each process has a claim file of
 * its own, so a dead one's is cleared without the race that taking over a single lock file has.
 */
export async function withJournalLock<T>(
  location: Location,
  action: () => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  const folder = stateFolder(location);
  const claim = newClaim();
  const deadline = performance.now() + PATIENCE_MILLISECONDS;

  for (let rival; (rival = unwritable(folder, () => tryToClaim(folder, claim)));) {
    if (performance.now() > deadline) {
      throw new RefsError(
        'locked',
        'another refs-tui is changing this repository',
        `if none is running, remove ${join(folder, rival)}`,
      );
    }
    await sleep(10 + Math.random() * 60, undefined, { signal });
  }

  try {
    return await action();
  } finally {
    rmSync(join(folder, claim), { force: true });
  }
}
