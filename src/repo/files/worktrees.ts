import { posix } from 'node:path';
import type { Config } from '../../model/config.ts';
import { RefsError } from '../../model/errors.ts';
import type { Location } from '../../model/location.ts';
import { BRANCHES } from '../../model/ref.ts';
import type { Worktree } from '../../model/worktree.ts';
import { toBytes, type Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import type { RefStore } from '../ref-store.ts';
import { listFolder, pathIn, readBytes } from './file-system.ts';

/** The path of one of a worktree's own files, from the common git directory. */
export function worktreeFile(id: Bytes | null, file: string): Bytes {
  if (id === null) return file;
  if (/^\.{0,2}$|[/\\\0]/.test(id)) {
    throw new RefsError('repository', `'${display(id)}' is not the name of a worktree`);
  }

  return `worktrees/${id}/${file}`;
}

function readLines(location: Location, id: Bytes | null, file: string): Bytes[] {
  const contents = readBytes(pathIn(location.commonDir, worktreeFile(id, file)));

  return (contents ?? '').split(/\r?\n/).filter(Boolean);
}

/** `git worktree list` shows these worktrees as detached; only their state files tell. */
function busyBranches(location: Location, id: Bytes | null): Worktree['busy'] {
  const rebased = ['rebase-merge/head-name', 'rebase-apply/head-name', 'rebase-merge/update-refs']
    .flatMap((file) => readLines(location, id, file))
    .filter((line) => line.startsWith('refs/'));
  const bisected = readLines(location, id, 'BISECT_START');

  return [
    ...rebased.map((name) => ({ name, activity: 'rebased' as const })),
    ...bisected.map((name) => ({ name: BRANCHES + name, activity: 'bisected' as const })),
  ];
}

function pathOf(location: Location, id: Bytes | null): Bytes | undefined {
  // The git directory of a submodule lies far from its files.
  if (id === null && location.gitDir === location.commonDir && location.workTree !== null) {
    return toBytes(location.workTree);
  }

  const common = toBytes(location.commonDir);
  const [recorded] = id === null ? [common] : readLines(location, id, 'gitdir');
  const isRelative = recorded?.startsWith('.');
  const gitFile = isRelative ? posix.join(common, `worktrees/${id}`, recorded!) : recorded;

  return gitFile?.replace(/[/\\]\.git$/, '');
}

/** Lists worktrees from the git directory, so one whose folder is gone is still known. */
export async function readWorktrees(
  store: RefStore,
  location: Location,
  config: Config,
): Promise<Worktree[]> {
  const linked = listFolder(`${location.commonDir}/worktrees`).map((entry) => entry.name);
  const isLinked = location.gitDir !== location.commonDir;
  const currentId = isLinked ? toBytes(location.gitDir).split(/[/\\]/).at(-1) : null;
  const worktrees: Worktree[] = [];

  for (const id of [null, ...linked.sort()]) {
    const path = pathOf(location, id);
    if (path === undefined) continue;

    worktrees.push({
      id,
      path,
      isCurrent: id === currentId,
      isBare: id === null && config.getBoolean('core.bare') === true,
      head: await store.readHead(id),
      busy: busyBranches(location, id),
    });
  }

  return worktrees;
}
