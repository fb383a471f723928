import { mkdirSync, readdirSync, rmSync, utimes, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { RefsError } from '../model/errors.ts';
import type { Location } from '../model/location.ts';
import type { Repository } from '../repo/repository.ts';
import { HEARTBEAT_MILLISECONDS, isAlive, isClaim, newClaim, wallTime } from './claim.ts';
import { flushFolder, shareLikeFolder, unwritable } from './durable-file.ts';

const PATIENCE_MILLISECONDS = 20_000;

export function stateFolder(location: Location): string {
  return join(location.commonDir, 'refs-tui');
}

function claimsIn(folder: string): string[] {
  return readdirSync(folder)
    .filter(isClaim)
    .map((name) => join(folder, name));
}

/** Whether some refs-tui is changing this repository right now. */
export function isJournalLocked(location: Location): boolean {
  return claimsIn(stateFolder(location)).some(isAlive);
}

/** Files a claim and keeps it if it is the only living one; otherwise gives a rival's. */
function tryToClaim(folder: string, claim: string): string | undefined {
  writeFileSync(claim, '');
  shareLikeFolder(claim);

  const others = claimsIn(folder).filter((path) => path !== claim);
  const rival = others.find(isAlive);
  for (const path of rival ? [claim] : others) rmSync(path, { force: true });

  return rival;
}

/** Shows other machines that the claim is in use. A touch that fails is made up for by the next. */
function touch(claim: string): void {
  utimes(claim, wallTime() / 1000, wallTime() / 1000, () => {});
}

/**
 * Runs `action` while no other refs-tui changes the repository. Each process has a claim file of
 * its own, so a dead one's is cleared without the race that taking over a single lock file has.
 */
export async function withJournalLock<T>(
  repository: Repository,
  action: () => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  const { location } = repository;
  const folder = stateFolder(location);
  const claim = join(folder, newClaim());
  const deadline = performance.now() + PATIENCE_MILLISECONDS;

  if (unwritable(folder, () => mkdirSync(folder, { recursive: true })))
    flushFolder(location.commonDir);
  await repository.share(folder);

  for (let rival; (rival = unwritable(folder, () => tryToClaim(folder, claim)));) {
    if (performance.now() > deadline) {
      throw new RefsError(
        'locked',
        'another refs-tui is changing this repository',
        `if none is running, remove ${rival}`,
      );
    }
    await sleep(10 + Math.random() * 60, undefined, { signal });
  }

  const heartbeat = setInterval(touch, HEARTBEAT_MILLISECONDS, claim).unref();

  try {
    return await action();
  } finally {
    clearInterval(heartbeat);
    rmSync(claim, { force: true });
  }
}
