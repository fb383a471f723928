/** The file or root ref that each git command leaves while it waits. The first match counts. */
const SIGNS = [
  ['rebase-apply/applying', 'am'],
  ['rebase-apply', 'rebase'],
  ['rebase-merge', 'rebase'],
  ['MERGE_HEAD', 'merge'],
  ['BISECT_START', 'bisect'],
  ['REVERT_HEAD', 'revert'],
  ['CHERRY_PICK_HEAD', 'cherry-pick'],
  ['sequencer', 'cherry-pick'],
] as const;

/** With reftable, these signs are no files. */
export const SIGN_REFS = ['REVERT_HEAD', 'CHERRY_PICK_HEAD'];

/** The git command that has stopped halfway in a worktree, told by what its git directory has. */
export function commandUnderWay(has: (sign: string) => boolean): string | null {
  return SIGNS.find(([sign]) => has(sign))?.[1] ?? null;
}
