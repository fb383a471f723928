// Follows files through the base's renames. Git pairs them by contents, as it does for a merge.
import { isAddition, isDeletion, type FileChange } from '../model/file-change.ts';
import type { Bytes } from '../text/bytes.ts';
import { firstParentOf } from './ancestry.ts';
import { earliestAfter, type Edit } from './change-index.ts';
import type { Inquiry } from './squash-search.ts';

const MOST_RENAMES = 8;

/** Where the commit that made `deletion` put the file, if anywhere. */
async function newNameAfter(inquiry: Inquiry, { commit, path }: Edit): Promise<Bytes | undefined> {
  if (!inquiry.history.index.editsBy(commit).some(isAddition)) return undefined;

  return (await inquiry.renames(firstParentOf(inquiry.graph, commit), commit))?.get(path);
}

/** The path of `change`, and those that the base has moved its file to after the commit `floor`. */
export async function namesOf(
  inquiry: Inquiry,
  change: FileChange,
  floor: number,
): Promise<Bytes[]> {
  const names = [change.path];
  if (isAddition(change) || isDeletion(change)) return names;

  for (let since = floor; names.length <= MOST_RENAMES;) {
    const [deletion] = earliestAfter(inquiry.history.index.deletionsOf(names.at(-1)!), since, 1);
    const name = deletion && (await newNameAfter(inquiry, deletion));
    if (!name) break;

    names.push(name);
    since = deletion.commit;
  }

  return [...new Set(names)];
}
