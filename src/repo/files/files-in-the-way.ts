// `git read-tree` overwrites ignored files, and the folder of a submodule, without a word.
import { lstatSync } from 'node:fs';
import { isDeletion, isSubmodule, type FileChange } from '../../model/file-change.ts';
import type { FoldName } from '../../model/name-folding.ts';
import type { Bytes } from '../../text/bytes.ts';
import { listFolder, pathIn, unlessAbsent } from './file-system.ts';

function parentsOf(path: Bytes): Bytes[] {
  return Array.from(path.matchAll(/\//g), (slash) => path.slice(0, slash.index));
}

/** The untracked files under `top`, ignored or not, that making these changes would destroy. */
export function filesInTheWay(
  top: string,
  changes: readonly FileChange[],
  fold: FoldName,
): Bytes[] {
  const pathsWhere = (holds: (version: string) => boolean) =>
    new Set(changes.flatMap(({ path, before }) => (before && holds(before) ? fold(path) : [])));
  const tracked = pathsWhere((version) => !isSubmodule(version));
  const submodules = pathsWhere(isSubmodule);
  const look = (path: Bytes) =>
    unlessAbsent(() => lstatSync(pathIn(top, path), { throwIfNoEntry: false }), undefined);

  /** The first file at or under `path` that the changes do not account for. */
  function strangerAt(path: Bytes): Bytes | undefined {
    if (!look(path)?.isDirectory()) return tracked.has(fold(path)) ? undefined : path;

    for (const { name } of listFolder(pathIn(top, path))) {
      const stranger = strangerAt(`${path}/${name}`);
      if (stranger !== undefined) return stranger;
    }

    return undefined;
  }

  function obstacleTo({ path, after }: FileChange): Bytes | undefined {
    for (const parent of parentsOf(path)) {
      const stats = look(parent);
      if (!stats) return undefined;
      if (!stats.isDirectory() || submodules.has(fold(parent))) return strangerAt(parent);
    }

    const stats = look(path);
    const keepsFolder = stats?.isDirectory() && isSubmodule(after!);

    return stats && !keepsFolder ? strangerAt(path) : undefined;
  }

  const written = changes.filter((change) => !isDeletion(change));

  return [...new Set(written.flatMap((change) => obstacleTo(change) ?? []))];
}
