// Looking for what no ref reaches. `git fsck --lost-found` would write, and reads every tree.
import { constants, copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { ObjectId } from '../../../model/ref.ts';
import { asLines } from '../../../text/bytes.ts';
import type { Git } from '../git.ts';
import { ScratchFolder } from '../scratch-folder.ts';

/** Visits every commit and tag in the object store, without reading its body. */
export function listCommitsAndTags(
  git: Git,
  visit: (oid: ObjectId, type: 'commit' | 'tag') => void,
  signal?: AbortSignal,
): Promise<void> {
  const options = ['--batch-all-objects', '--unordered', '--buffer'];

  return git.readLines(
    ['cat-file', ...options, '--batch-check=%(objecttype) %(objectname)'],
    (line) => {
      const [type, oid] = line.split(' ');
      if (type === 'commit' || type === 'tag') visit(oid!, type);
    },
    { signal },
  );
}

/** The commits under `tips`, committed since `since`, whose author's time is one of `times`. */
export async function findByAuthorTime(
  git: Git,
  { tips, since, times }: { tips: readonly ObjectId[]; since: number; times: ReadonlySet<number> },
  signal?: AbortSignal,
): Promise<ObjectId[]> {
  const found: ObjectId[] = [];
  if (tips.length === 0) return found;

  await git.readLines(
    ['rev-list', `--max-age=${since}`, '--format=%at %H', '--ignore-missing', '--stdin'],
    (line) => {
      const [time, oid] = line.split(' ');
      if (times.has(Number(time))) found.push(oid!);
    },
    { input: asLines(tips), signal },
  );

  return found;
}

/** How many seconds an expiry setting such as `2.weeks.ago` allows, as git itself reads it. */
export async function readExpiry(git: Git, value: string): Promise<number> {
  if (value === 'never' || value === 'false') return Infinity;
  if (value === 'all') return 0;

  const answer = await git.read(['rev-parse', '--since=now', `--since=${value}`]);
  const [now = 0, then = 0] = Array.from(answer.matchAll(/\d+/g), Number);

  return now - then;
}

/** An object folder outside the repository, from which git can read these packs until `release`. */
export function lendPacks(git: Git, packs: readonly string[]) {
  const scratch = new ScratchFolder((path) => mkdirSync(join(path, 'pack')));

  async function addPack(folder: string, pack: string, index: number): Promise<void> {
    const copy = join(folder, 'pack', `pack-${index}.pack`);

    copyFileSync(pack, copy, constants.COPYFILE_FICLONE);
    await git.run(['index-pack', copy]);
  }

  return new Promise<{ folder: string; release: () => void }>((resolve, reject) => {
    scratch
      .use(async (folder) => {
        // A damaged pack must not hide the others. Undo names the damage.
        for (const [index, pack] of packs.entries())
          await addPack(folder, pack, index).catch(() => {});

        await new Promise<void>((release) => resolve({ folder, release }));
      })
      .catch(reject);
  });
}
