import { realpathSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { joinSections, splitSections, type TextSection } from '../../model/config-text.ts';
import type { Location } from '../../model/location.ts';
import { toBytes } from '../../text/bytes.ts';
import { readBytes, unlessAbsent } from './file-system.ts';
import { LockFile } from './lock-file.ts';

export function readConfigSections(location: Location): TextSection[] {
  return splitSections(readBytes(`${location.commonDir}/config`) ?? '');
}

/**
 * Rewrites the repository's config file in one step, under git's lock. `git config` would take a
 * process for each section, and cannot be given a name that is not UTF-8.
 */
export async function editConfigFile(
  location: Location,
  edit: (sections: TextSection[]) => TextSection[],
): Promise<void> {
  const plainPath = `${location.commonDir}/config`;
  const path = unlessAbsent(() => realpathSync(plainPath), plainPath);
  const lock = await LockFile.acquire(location, dirname(path), toBytes(basename(path)));

  try {
    const before = readBytes(path) ?? '';
    const after = joinSections(edit(splitSections(before)));
    if (after === before) return;

    lock.write(after, { durable: true });
    lock.commit();
  } finally {
    lock.release();
  }
}
