// Follows files through the base's renames. Git pairs them by contents, as it does for a merge.
import { isAddition, isDeletion, type FileChange } from '../../model/file-change.ts';
import type { Bytes } from '../../text/bytes.ts';
import { earliestAfter, type Edit } from '../search/change-index.ts';
import type { SquashSearch } from '../search/squash-search.ts';

const MOST_RENAMES = 8;

/** Where the commit that made `deletion` put the file, if anywhere. */
async function newNameAfter(
  search: SquashSearch,
  { commit, path }: Edit,
): Promise<Bytes | undefined> {
  if (!search.history.index.editsBy(commit).some(isAddition)) return undefined;

  return (await search.renames(search.graph.firstParentOf(commit), commit))?.get(path);
}

/** The path of `change`, and those that the base has moved its file to after the commit `floor`. */
export async function namesOf(
  search: SquashSearch,
  change: FileChange,
  floor: number,
): Promise<Bytes[]> {
  const names = [change.path];
  if (isAddition(change) || isDeletion(change)) return names;

  for (let since = floor; names.length <= MOST_RENAMES;) {
    const [deletion] = earliestAfter(search.history.index.deletionsOf(names.at(-1)!), since, 1);
    const name = deletion && (await newNameAfter(search, deletion));
    if (!name) break;

    names.push(name);
    since = deletion.commit;
  }

  return [...new Set(names)];
}
