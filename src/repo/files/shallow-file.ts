// The commits at which a shallow clone's history is cut.
import type { Location } from '../../model/location.ts';
import type { ObjectId } from '../../model/ref.ts';
import { asLines } from '../../text/bytes.ts';
import { readBytes } from './file-system.ts';
import { LockFile } from './lock-file.ts';

export function readCuts({ commonDir }: Location): ObjectId[] {
  return readBytes(`${commonDir}/shallow`)?.split('\n').filter(Boolean) ?? [];
}

export async function addCuts(location: Location, cuts: readonly ObjectId[]): Promise<void> {
  const lock = await LockFile.acquire(location, location.commonDir, 'shallow');

  try {
    lock.write(asLines(new Set([...readCuts(location), ...cuts])), { durable: true });
    lock.commit();
  } finally {
    lock.release();
  }
}
