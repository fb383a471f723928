import { closeSync, createReadStream, openSync } from 'node:fs';
import { asLines } from '../../model/bytes.ts';
import type { ObjectId } from '../../model/ref.ts';
import type { Git } from './git.ts';

/** What is stored counts here, not what replace refs make of it. */
const STORED = { GIT_NO_REPLACE_OBJECTS: '1' };

async function existing(git: Git, ids: readonly ObjectId[]): Promise<ObjectId[]> {
  const listed = await git.read(['cat-file', '--batch-check=%(objectname)', '--buffer'], {
    input: asLines(ids),
    env: STORED,
  });

  return listed.split('\n').filter((line) => /^[0-9a-f]+$/.test(line));
}

export async function packObjects(
  git: Git,
  tips: readonly ObjectId[],
  excluded: readonly ObjectId[],
  file: string,
): Promise<void> {
  const [wanted, unwanted] = await Promise.all([existing(git, tips), existing(git, excluded)]);
  const outputFile = openSync(file, 'w');

  try {
    // No search for new deltas: the pack is needed at once, and stored deltas are still reused.
    await git.run(
      [
        'pack-objects',
        '--revs',
        '--stdout',
        '-q',
        '--window=0',
        '--delta-base-offset',
        '--missing=allow-any',
      ],
      { input: asLines([...wanted, ...unwanted.map((oid) => `^${oid}`)]), outputFile },
    );
  } finally {
    closeSync(outputFile);
  }
}

export async function importPack(git: Git, file: string): Promise<void> {
  await git.run(['index-pack', '--stdin'], { input: createReadStream(file), mode: 'write' });
}

export async function findIncomplete(git: Git, tips: readonly ObjectId[]): Promise<ObjectId[]> {
  const present = new Set(await existing(git, tips));

  // One walk answers for all tips when they are whole; halving finds the few that are not.
  async function damaged(suspects: readonly ObjectId[]): Promise<ObjectId[]> {
    if (suspects.length === 0) return [];

    const { code } = await git.run(
      ['rev-list', '--objects', '--quiet', '--missing=allow-promisor', '--stdin', '--not', '--all'],
      { input: asLines(suspects), expect: 'any', env: { ...STORED, GIT_REF_PARANOIA: '0' } },
    );
    if (code === 0) return [];
    if (suspects.length === 1) return [...suspects];

    const half = suspects.length >> 1;

    return [...(await damaged(suspects.slice(0, half))), ...(await damaged(suspects.slice(half)))];
  }

  return [...tips.filter((oid) => !present.has(oid)), ...(await damaged([...present]))];
}
