import { closeSync, mkdirSync, openSync } from 'node:fs';
import { join } from 'node:path';
import type { ObjectId } from '../../model/ref.ts';
import { asLines } from '../../text/bytes.ts';
import type { RunOptions } from './git.ts';
import type { ObjectView } from './object-view.ts';

export interface BlobMerge {
  readonly base: ObjectId;
  readonly ours: ObjectId;
  readonly theirs: ObjectId;
}

/** The id of the merged blob, or `conflict`. */
export type MergedBlob = string;

const SIDES = ['base', 'ours', 'theirs'] as const;

// These bound the temporary copies. Files beyond the first limit are taken to conflict.
const LARGEST_MERGE = 64 * 2 ** 20;
const LARGEST_GROUP = 256 * 2 ** 20;

/** The sizes of those objects that are not missing. */
export async function readSizes(
  view: ObjectView,
  ids: readonly ObjectId[],
  signal?: AbortSignal,
): Promise<Map<ObjectId, number>> {
  const output = await view.read(['cat-file', '--batch-check', '--buffer'], {
    input: asLines(new Set(ids)),
    signal,
  });

  return new Map(
    Array.from(output.matchAll(/^(\w+) \w+ (\d+)$/gm), ([, oid, size]) => [oid!, Number(size)]),
  );
}

function blobsOf(merge: BlobMerge): ObjectId[] {
  return SIDES.map((side) => merge[side]);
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
  const blobs = new Set(merges.flatMap(blobsOf));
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
 * All of `merges` are one merge to git.
 *
 * It works on copies of the blobs, because git, asked to write an object that it can already see,
 * touches the file which holds it.
 */
function mergeGroup(
  view: ObjectView,
  merges: readonly BlobMerge[],
  signal?: AbortSignal,
): Promise<Map<BlobMerge, MergedBlob>> {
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

    const results = new Map<BlobMerge, MergedBlob>();
    for (const [, oid, name] of (await onCopies(['ls-tree', tree!])).matchAll(/(\w+)\t(\d+)/g)) {
      results.set(merges[Number(name)]!, oid!);
    }
    for (const name of conflicts) results.set(merges[Number(name)]!, 'conflict');

    return results;
  });
}

/** What each three-way merge gives; null where a blob is missing. */
export async function mergeBlobs(
  view: ObjectView,
  merges: readonly BlobMerge[],
  signal?: AbortSignal,
): Promise<(MergedBlob | null)[]> {
  const sizes = await readSizes(view, merges.flatMap(blobsOf), signal);
  const results = new Map<BlobMerge, MergedBlob>();
  const groups: BlobMerge[][] = [];
  let room = 0;

  for (const merge of merges) {
    const size = blobsOf(merge).reduce((sum, blob) => sum + (sizes.get(blob) ?? NaN), 0);
    if (Number.isNaN(size)) continue;

    if (size > LARGEST_MERGE) results.set(merge, 'conflict');
    else if (size < room) {
      groups.at(-1)!.push(merge);
      room -= size;
    } else {
      groups.push([merge]);
      room = LARGEST_GROUP - size;
    }
  }

  for (const group of groups) {
    for (const [merge, result] of await mergeGroup(view, group, signal)) results.set(merge, result);
  }

  return merges.map((merge) => results.get(merge) ?? null);
}
