// Submodules and other repositories inside a worktree.
import {
  isDirty,
  isWithin,
  lastPartOf,
  parentOf,
  type FolderItem,
} from '../model/worktree-change.ts';
import { listFolder } from '../repo/files/file-system.ts';
import type { GitFeatures } from '../repo/git/features.ts';
import type { GitPlace } from '../repo/git/worktree-status.ts';
import { toBuffer, type Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import { readFileStates } from './edits.ts';
import { below, gitDirNamedIn, isOurs, lookAt } from './places.ts';

function isGitDir(path: Bytes): boolean {
  const has = (name: string) => lookAt(`${path}/${name}`) !== undefined;

  return has('HEAD') && (has('commondir') || (has('objects') && has('refs')));
}

/** The repositories below the top of a listed folder. One that is bare has no `workTree`. */
export function repositoriesIn(top: Bytes, items: readonly FolderItem[]): GitPlace[] {
  return items.flatMap(({ path, type }): GitPlace | [] => {
    const name = lastPartOf(path);
    if ((name !== '.git' && name !== 'HEAD') || name === path) return [];

    const folder = below(top, parentOf(path));
    if (name === 'HEAD') return isGitDir(folder) ? { gitDir: folder } : [];

    // Some tools leave a `.git` that leads nowhere, only to stop git's search.
    const gitDir = type === 'folder' ? `${folder}/.git` : gitDirNamedIn(folder);

    return gitDir !== null && isGitDir(gitDir) ? { gitDir, workTree: folder } : [];
  });
}

async function workIn(git: GitFeatures, place: GitPlace, homes: readonly Bytes[]) {
  const { gitDir, workTree } = place;

  if (!homes.some((home) => isWithin(gitDir, home))) {
    return 'is a worktree of its own; remove that first';
  }

  // Git would run the commands in its config, so it gets no more trust than git gives it.
  if (!isOurs(lookAt(gitDir)!)) return 'belongs to another user; move it away first';
  if (listFolder(toBuffer(`${gitDir}/worktrees`)).length > 0) {
    return 'has worktrees of its own; remove those first';
  }
  if (workTree !== undefined && isDirty((await readFileStates(git, place)).edits)) {
    return 'has changes of its own; commit and push them, or move it away';
  }

  return (await git.hasUnpushedCommits(place))
    ? 'has commits that are not pushed; push them, or move it away'
    : null;
}

/** Why one of these repositories must stay. `homes` are the folders that would go. */
export async function whyNestedStays(
  git: GitFeatures,
  repositories: readonly GitPlace[],
  homes: readonly Bytes[],
  signal?: AbortSignal,
): Promise<string | null> {
  const checkedOut = repositories.filter(({ workTree }) => workTree !== undefined);
  const seen = new Set(checkedOut.map(({ gitDir }) => gitDir));

  for (const place of [...checkedOut, ...repositories.filter(({ gitDir }) => !seen.has(gitDir))]) {
    const work = await workIn(git, { ...place, signal }, homes);
    if (work) return `the repository in ${display(place.workTree ?? place.gitDir)} ${work}`;
  }

  return null;
}

/**
 * Why one of these repositories must not go without a copy. Nothing tells a fetched tag from one
 * that was made here, so tags count only where undo could not bring them back.
 */
export async function whyUnkeptStays(
  git: GitFeatures,
  repositories: readonly GitPlace[],
  signal?: AbortSignal,
): Promise<string | null> {
  for (const place of repositories) {
    if (await git.hasCommitsOnlyInTags({ ...place, signal })) {
      return `the repository in ${display(place.workTree ?? place.gitDir)} has commits that only a tag reaches, and would not be kept; move it away, or delete it`;
    }
  }

  return null;
}
