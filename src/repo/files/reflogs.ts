import type { Location } from '../../model/location.ts';
import { pacer } from '../../model/pace.ts';
import type { RefName } from '../../model/ref.ts';
import { assertWritable, classifyName } from '../../model/ref-name.ts';
import { sameValue, valueOf } from '../../model/ref-value.ts';
import type { Bytes } from '../../text/bytes.ts';
import type { ReflogWrite } from '../types.ts';
import { exists, pathIn, readBytes, removeFile } from './file-system.ts';
import { removeEmptyParents, removeEmptyTree } from './folders.ts';
import { LockFile } from './lock-file.ts';
import { homeOf, readLooseRef } from './loose-refs.ts';
import type { WriteRules } from './write-rules.ts';

export function readReflogFiles(
  location: Location,
  names: readonly RefName[],
): Map<RefName, Bytes> {
  const reflogs = new Map<RefName, Bytes>();

  for (const name of names) {
    const path = pathIn(homeOf(location, name), `logs/${name}`);
    const reflog = classifyName(name) !== 'unsafe' && exists(path) ? readBytes(path) : null;
    if (reflog) reflogs.set(name, reflog);
  }

  return reflogs;
}

async function writeReflogFile(rules: WriteRules, { name, value, reflog }: ReflogWrite) {
  const { location } = rules;
  const home = homeOf(location, name);
  const file = `logs/${name}`;
  const loose = readLooseRef(location, name);

  // Someone committed in the moment since we set the ref: their lines go after ours.
  const hasMoved = loose !== null && !sameValue(valueOf(loose), value);
  const contents = reflog + (hasMoved ? (readBytes(pathIn(home, file)) ?? '') : '');

  if (contents === '') {
    removeFile(pathIn(home, file));
    removeEmptyParents(home, file);

    return;
  }

  removeEmptyTree(home, file);
  const lock = await LockFile.acquire(rules, home, file);

  try {
    lock.write(contents);
    lock.commit();
  } finally {
    lock.release();
  }
}

/** Replaces reflogs, each under the lock of its ref, as `git reflog expire` does. */
export async function writeReflogFiles(
  rules: WriteRules,
  writes: readonly ReflogWrite[],
): Promise<void> {
  const pace = pacer();

  for (const write of writes) {
    assertWritable(write.name);
    await pace();

    const home = homeOf(rules.location, write.name);
    if (write.reflog === '' && !exists(pathIn(home, `logs/${write.name}`))) continue;

    const lock = await LockFile.acquireRef(rules, home, write.name);
    try {
      await writeReflogFile(rules, write);
    } finally {
      lock.release();
      removeEmptyParents(home, write.name);
    }
  }
}
