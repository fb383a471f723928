// The commits at which a shallow clone's history is cut.
import type { Location } from '../../model/location.ts';
import type { ObjectId } from '../../model/ref.ts';
import { asLines } from '../../text/bytes.ts';
import { readBytes } from './file-system.ts';
import { LockFile } from './lock-file.ts';
import type { WriteRules } from './write-rules.ts';

export function readCuts({ dataDir }: Location): ObjectId[] {
  return readBytes(`${dataDir}/shallow`)?.split('\n').filter(Boolean) ?? [];
}

export async function addCuts(rules: WriteRules, cuts: readonly ObjectId[]): Promise<void> {
  const { location } = rules;
  const lock = await LockFile.acquire(rules, location.dataDir, 'shallow');

  try {
    lock.write(asLines(new Set([...readCuts(location), ...cuts])), { durable: true });
    lock.commit();
  } finally {
    lock.release();
  }
}
