import { closeSync, createReadStream, openSync } from 'node:fs';
import type { ObjectId } from '../../../model/ref.ts';
import { asLines, type Bytes } from '../../../text/bytes.ts';
import type { Git } from '../git.ts';
import { resolveRevisions } from '../revisions.ts';

/** What is stored counts here, not what replace refs make of it; broken refs are passed over. */
const AS_STORED = { GIT_NO_REPLACE_OBJECTS: '1', GIT_REF_PARANOIA: '0' };

async function existing(git: Git, ids: readonly ObjectId[]): Promise<ObjectId[]> {
  return (await resolveRevisions(git, ids, AS_STORED)).filter((oid) => oid !== null);
}

/**
 * Lists the objects that `tips` reach. One walk answers for all of them when they are whole;
 * otherwise halving finds the few at which git gives up.
 */
async function walk(
  git: Git,
  tips: readonly ObjectId[],
  options: readonly string[],
  exclusions: Bytes = '',
): Promise<{ listed: Bytes; damaged: ObjectId[] }> {
  if (tips.length === 0) return { listed: '', damaged: [] };

  const { code, stdout } = await git.run(['rev-list', '--objects', ...options], {
    input: asLines(tips) + exclusions,
    expect: [0, 1, 128],
    env: AS_STORED,
  });
  if (code === 0) return { listed: stdout, damaged: [] };
  if (tips.length === 1) return { listed: stdout, damaged: [...tips] };

  const half = tips.length >> 1;
  const first = await walk(git, tips.slice(0, half), options, exclusions);
  const second = await walk(git, tips.slice(half), options, exclusions);

  return { listed: first.listed + second.listed, damaged: [...first.damaged, ...second.damaged] };
}

export async function packObjects(
  git: Git,
  tips: readonly ObjectId[],
  excluded: readonly ObjectId[],
  file: string,
): Promise<void> {
  const [wanted, unwanted] = await Promise.all([existing(git, tips), existing(git, excluded)]);
  const { listed, damaged } = await walk(
    git,
    wanted,
    ['--no-object-names', '--missing=allow-any', '--stdin'],
    asLines(unwanted.map((oid) => `^${oid}`)),
  );
  const outputFile = openSync(file, 'w');

  try {
    // No search for new deltas: the pack is needed at once, and stored deltas are still reused.
    await git.run(['pack-objects', '--stdout', '-q', '--window=0', '--delta-base-offset'], {
      input: listed + asLines(damaged),
      outputFile,
    });
  } finally {
    closeSync(outputFile);
  }
}

export async function importPack(git: Git, file: string): Promise<void> {
  const input = createReadStream(file, { fd: openSync(file, 'r') });

  try {
    await git.run(['index-pack', '--stdin'], { input, mode: 'write' });
  } finally {
    input.destroy();
  }
}

export async function findIncomplete(git: Git, tips: readonly ObjectId[]): Promise<ObjectId[]> {
  const present = await existing(git, tips);
  const options = ['--quiet', '--missing=allow-promisor', '--stdin', '--not', '--glob=refs/*'];
  const damaged = new Set((await walk(git, present, options)).damaged);
  const whole = new Set(present.filter((oid) => !damaged.has(oid)));

  return tips.filter((oid) => !whole.has(oid));
}
