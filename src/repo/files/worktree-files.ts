// Where each worktree keeps its own files in the git directory.
import { basename, resolve } from 'node:path';
import { RefsError } from '../../model/errors.ts';
import type { Location } from '../../model/location.ts';
import { toBytes, type Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import { listFolder, readLine, realPathOf } from './file-system.ts';

/** The git directory whose refs a worktree shares. */
export function commonDirOf(gitDir: string): string {
  const named = readLine(`${gitDir}/commondir`);

  return named ? realPathOf(resolve(gitDir, named)) : gitDir;
}

export function worktreeIdOf(gitDir: string, commonDir: string): Bytes | null {
  return gitDir === commonDir ? null : toBytes(basename(gitDir));
}

export function linkedWorktreeIds({ commonDir }: Location): Bytes[] {
  return listFolder(`${commonDir}/worktrees`)
    .filter((entry) => !entry.isFile())
    .map((entry) => entry.name)
    .sort();
}

/** The path of one of a worktree's own files, from the common git directory. */
export function worktreeFile(id: Bytes | null, file: string): Bytes {
  if (id === null) return file;
  if (/^\.{0,2}$|[/\\\0]/.test(id)) {
    throw new RefsError(
      'repository',
      `'${display(id)}' is not the name of a worktree`,
      "see 'git worktree list'",
    );
  }

  return `worktrees/${id}/${file}`;
}
