import type { Bytes } from '../../model/bytes.ts';
import { blobOf, type FileChange } from '../../model/file-change.ts';

const MOST_GUESSES = 4;

export function isAddition({ before }: FileChange): boolean {
  return before === null;
}

export function isDeletion({ after }: FileChange): boolean {
  return after === null;
}

function nameOf(path: Bytes): Bytes {
  return path.slice(path.lastIndexOf('/') + 1);
}

function withoutExtension(path: Bytes): Bytes {
  return path.replace(/(?<=[^/])\.[^./]*$/, '');
}

/** What a renamed file tends to keep, most telling first. */
const TRAITS: readonly ((change: FileChange) => string)[] = [
  ({ before, after }) => blobOf(before ?? after!),
  ({ path }) => withoutExtension(path),
  ({ path }) => path.split('/').slice(-2).join('/'),
  ({ path }) => nameOf(path),
  ({ path }) => withoutExtension(nameOf(path)),
  ({ path }) => path.slice(0, path.lastIndexOf('/') + 1),
  () => '',
];

/**
 * Makes a function that guesses which of `halves` form a rename with a given change: additions for
 * a deletion, or the reverse. A wrong guess costs only time, since contents decide afterwards.
 */
export function renameGuesser(halves: readonly FileChange[]): (change: FileChange) => FileChange[] {
  const groupings: Map<string, FileChange[]>[] = [];

  function groupedBy(trait: (change: FileChange) => string): Map<string, FileChange[]> {
    const groups = new Map<string, FileChange[]>();

    for (const half of halves) {
      const key = trait(half);
      const group = groups.get(key) ?? [];
      if (group.length < MOST_GUESSES) groups.set(key, [...group, half]);
    }

    return groups;
  }

  return (change) => {
    for (const [rank, trait] of TRAITS.entries()) {
      const group = (groupings[rank] ??= groupedBy(trait)).get(trait(change));
      if (group) return group;
    }

    return [];
  };
}
