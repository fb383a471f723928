// A folder is a prefix of full names that ends in a slash, so it never has the name of a ref.
import { isRemoteHead, type Ref } from '../../model/ref.ts';
import type { Bytes } from '../../text/bytes.ts';

/** It holds refs by name alone, wherever a stack makes the tree show them. */
export interface Folder {
  readonly name: Bytes;
  /** How many listed refs it holds, at any depth. */
  readonly count: number;
  /** The same without any remote's `HEAD`, which is never marked in bulk. */
  readonly markable: number;
}

export function isFolder(line: Ref | Folder): line is Folder {
  return 'count' in line;
}

/** The folder that a ref or a folder is directly in; empty where there is none. */
export function folderAbove(name: Bytes): Bytes {
  return name.slice(0, name.lastIndexOf('/', name.length - 2) + 1);
}

/** A remote's HEAD says which branch is its default, so it is only ever marked by itself. */
export function withoutRemoteHeads(refs: readonly Ref[]): Ref[] {
  return refs.filter(({ name }) => !isRemoteHead(name));
}

/** How many of these refs each folder holds, at any depth. */
export function countByFolder(refs: readonly Ref[]): Map<Bytes, number> {
  const direct = new Map<Bytes, number>();
  const totals = new Map<Bytes, number>();

  for (const { name } of refs) {
    const folder = folderAbove(name);
    direct.set(folder, (direct.get(folder) ?? 0) + 1);
  }

  for (const [innermost, count] of direct) {
    for (let folder = innermost; folder !== ''; folder = folderAbove(folder))
      totals.set(folder, (totals.get(folder) ?? 0) + count);
  }

  return totals;
}

/** The refs in any of these folders, at any depth. */
export function refsInFolders(refs: readonly Ref[], folders: readonly Folder[]): Ref[] {
  const names = new Set(folders.map(({ name }) => name));
  const lengths = [...new Set(folders.map(({ name }) => name.length))];

  return refs.filter(({ name }) => lengths.some((length) => names.has(name.slice(0, length))));
}
