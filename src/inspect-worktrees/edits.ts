import type { Edits } from '../model/worktree-change.ts';
import type { GitFeatures } from '../repo/git/features.ts';
import type { GitPlace, IndexEntry, StatusLine } from '../repo/git/worktree-status.ts';
import type { Bytes } from '../text/bytes.ts';
import { blobHash } from './file-bytes.ts';
import { itemOf } from './listing.ts';
import { lookAt } from './places.ts';

export interface FileStates {
  readonly edits: Edits;
  readonly status: readonly StatusLine[];
  readonly index: readonly IndexEntry[];
}

const GITLINK_MODE = '160000';

/** The paths whose edits `git status` does not show, as it was told not to look at them. */
async function hiddenEdits(
  git: GitFeatures,
  place: Required<Pick<GitPlace, 'workTree'>> & GitPlace,
  index: readonly IndexEntry[],
): Promise<Bytes[]> {
  const edited: Bytes[] = [];
  const files: IndexEntry[] = [];

  for (const entry of index) {
    const { path, mode, oid, isAssumedUnchanged, isSkipped } = entry;
    if (!(isAssumedUnchanged || isSkipped) || mode === GITLINK_MODE || path.endsWith('/')) continue;

    const stats = lookAt(`${place.workTree}/${path}`);
    const target = stats && itemOf(place.workTree, path, stats).target;

    if (stats?.isFile()) files.push(entry);
    else if (target) {
      const hash = blobHash(target.length, oid).update(target, 'latin1');
      if (hash.digest('hex') !== oid) edited.push(path);
    } else if (stats || !isSkipped) edited.push(path);
  }

  const ids = await git.idsIfAdded(
    place,
    files.map(({ path }) => path),
  );

  return [...edited, ...files.filter(({ oid }, at) => oid !== ids[at]).map(({ path }) => path)];
}

export async function readFileStates(git: GitFeatures, place: GitPlace): Promise<FileStates> {
  const { workTree } = place;

  if (workTree === undefined) {
    const staged = await git.countStaged(place);

    return { edits: { modified: 0, staged, untracked: 0 }, status: [], index: [] };
  }

  const [status, index] = await Promise.all([git.readWholeStatus(place), git.readIndex(place)]);
  const hidden = await hiddenEdits(git, { ...place, workTree }, index);
  const pathsWith = (code: RegExp) =>
    status.filter((line) => code.test(line.code)).map(({ path }) => path);

  return {
    status,
    index,
    edits: {
      modified: new Set([...pathsWith(/^.[A-Z]/), ...hidden]).size,
      staged: pathsWith(/^[A-Z]/).length,
      untracked: pathsWith(/^\?/).length,
    },
  };
}
