import { closeSync, mkdirSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { asLines } from '../../model/bytes.ts';
import type { ObjectId } from '../../model/ref.ts';
import type { RunOptions } from './git.ts';
import type { ObjectView } from './object-view.ts';

export interface BlobMerge {
  readonly base: ObjectId;
  readonly ours: ObjectId;
  readonly theirs: ObjectId;
}

const SIDES = ['base', 'ours', 'theirs'] as const;

/** The size of each object; null for one that is missing. */
export async function readSizes(
  view: ObjectView,
  ids: readonly ObjectId[],
  signal?: AbortSignal,
): Promise<(number | null)[]> {
  const output = await view.read(['cat-file', '--batch-check=%(objectsize)', '--buffer'], {
    input: asLines(ids),
    signal,
  });

  return output.split('\n', ids.length).map((line) => (/^\d+$/.test(line) ? Number(line) : null));
}

/** A `fast-import` stream of three commits, in which merge number `n` is the file named `n`. */
function commitsFor(merges: readonly BlobMerge[]): string {
  return asLines(
    SIDES.flatMap((side, index) => [
      `commit refs/heads/${side}`,
      `mark :${index + 1}`,
      `committer ${side} <> 0 +0000`,
      'data 0',
      ...(side === 'base' ? [] : ['from :1']),
      ...merges.map((merge, name) => `M 100644 ${merge[side]} ${name}`),
      '',
      `get-mark :${index + 1}`,
      // With no ref to update, calls at the same time have no lock to fight over.
      `reset refs/heads/${side}`,
      '',
    ]),
  );
}

async function packBlobs(
  view: ObjectView,
  merges: readonly BlobMerge[],
  file: string,
  signal?: AbortSignal,
): Promise<void> {
  const blobs = new Set(merges.flatMap((merge) => SIDES.map((side) => merge[side])));
  const outputFile = openSync(file, 'w');

  try {
    await view.run(['pack-objects', '--stdout', '-q', '--window=0', '--compression=0'], {
      input: asLines(blobs),
      outputFile,
      signal,
    });
  } finally {
    closeSync(outputFile);
  }
}

/**
 * The blob that each three-way merge gives; null for a conflict. All of them are one merge to git.
 *
 * It works on copies of the blobs, because git, asked to write an object that it can already see,
 * touches the file which holds it.
 */
export function mergeBlobs(
  view: ObjectView,
  merges: readonly BlobMerge[],
  signal?: AbortSignal,
): Promise<(ObjectId | null)[]> {
  return view.withFolder(async (folder) => {
    const env = { GIT_OBJECT_DIRECTORY: folder, GIT_ALTERNATE_OBJECT_DIRECTORIES: undefined };
    const onCopies = (args: string[], options?: RunOptions) =>
      view.read(['-c', 'core.fsync=none', '-c', 'core.compression=0', ...args], {
        ...options,
        env,
        signal,
      });
    const pack = join(folder, 'pack', 'blobs.pack');

    mkdirSync(join(folder, 'pack'));
    await packBlobs(view, merges, pack, signal);
    await onCopies(['index-pack', pack]);

    const commits = await onCopies(['-c', 'fastimport.unpackLimit=0', 'fast-import', '--quiet'], {
      input: commitsFor(merges),
    });
    const [, ours, theirs] = commits.split('\n');

    const outcome = await onCopies(
      ['merge-tree', '--write-tree', '--name-only', '--no-messages', ours!, theirs!],
      { expect: [0, 1] },
    );
    const [tree, ...conflicts] = outcome.trim().split('\n');

    const results: (ObjectId | null)[] = merges.map(() => null);
    for (const [, oid, name] of (await onCopies(['ls-tree', tree!])).matchAll(/(\w+)\t(\d+)/g)) {
      results[Number(name)] = oid!;
    }
    for (const name of conflicts) results[Number(name)] = null;

    return results;
  });
}
