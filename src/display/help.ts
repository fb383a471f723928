// The parts of help that are not about keys, for the screen and the man page.

export const QUERY_HELP = [
  ['auth log', 'fuzzy words; a capital makes case count'],
  ["'auth", 'exactly this text'],
  ['inactive-*', 'a glob'],
  ['!term', 'the opposite of any term'],
  ['is:landed', 'also branch, remote, tag, root, archived, gone, protected, broken'],
  ['merged:REV', 'also no-merged:, contains:, no-contains:, points-at:'],
  ['author:me', 'or part of a name or address'],
  ['age:>90d', 'in m, h, d, w, mo or y'],
  ['sort:-name', 'a column, or any sort key of git'],
] as const;

export const MARKER_HELP = [
  ['*', 'checked out here'],
  ['+', 'checked out in another worktree'],
  ['±BASE', 'commits ahead of and behind the base'],
  ['2 unique', 'not landed, and no other ref has these commits'],
] as const;
