import type { FileChange } from '../../model/file-change.ts';
import type { Bytes } from '../../text/bytes.ts';
import { descendsFrom } from '../ancestry.ts';
import { namesOf } from '../proof/renames.ts';
import { countAfter, earliestAfter, type Edit } from './change-index.ts';
import type { Clue } from './clues.ts';
import type { SquashSearch, CommitRange } from './squash-search.ts';

// These limits keep the cost of a branch from growing with the history since it forked.
const RAREST_FILES = 16;
const EDITS_PER_CLUE = 32;
const CANDIDATES_PER_CLUE = 3;
const MOST_ROUNDS = 4;

/** `thorough` also offers commits that merely change the same files. */
export type Effort = 'quick' | 'thorough';

/** A file that the range changes, as the base has treated it since. */
interface FileHistory {
  readonly change: FileChange;
  /** Each name that the file may have had in the base. */
  readonly names: readonly Bytes[];
  /** How often the base changed it. */
  readonly edits: number;
}

/** The range's files, those that the base changed least often first. */
async function fileHistories(
  search: SquashSearch,
  range: CommitRange,
  changes: readonly FileChange[],
) {
  const { index } = search.history;
  const floor = Math.max(...range.after);
  const files = await Promise.all(
    changes.map(async (change): Promise<FileHistory> => {
      const names = await namesOf(search, change, range.after[0]!);
      const counts = names.map((name) => countAfter(index.editsOf(name), floor));

      return { change, names, edits: counts.reduce((sum, count) => sum + count) };
    }),
  );

  return files.sort((left, right) => left.edits - right.edits);
}

function endOf({ path, after }: FileChange): Clue {
  return after === null ? ['deletes', path] : ['leaves', after];
}

function lookForChanges(search: SquashSearch, file: FileHistory | undefined): void {
  for (const name of file?.names ?? []) search.lookedFor(['changes', name]);
}

/**
 * Commits of the base in which `range` may have landed, likeliest first. Each clue costs more or
 * says less than the one before, so it is used only if no earlier candidate has been proven.
 */
export async function* candidatesFor(
  search: SquashSearch,
  range: CommitRange,
  changes: readonly FileChange[],
  effort: Effort,
): AsyncGenerator<number> {
  const { graph, history } = search;
  const { index } = history;
  const floor = Math.max(...range.after);
  const tried = new Set<number>();
  let files = await fileHistories(search, range, changes);

  // A file that the base has not touched since cannot hold the change.
  if (!files[0]?.edits) return lookForChanges(search, files[0]);

  const touches = (commit: number, path: Bytes) => {
    const edits = index.editsOf(path);

    return edits[countAfter(edits, commit)]?.commit === commit;
  };
  const rarestFiles = () => files.slice(0, RAREST_FILES);
  const overlapOf = (commit: number) =>
    rarestFiles().filter(({ names }) => names.some((name) => touches(commit, name))).length;

  function* bestOf(clues: (readonly Edit[])[], leastOverlap = 1): Generator<number> {
    const votes = new Map<number, number>();
    const earliest = clues.flatMap((edits) => earliestAfter(edits, floor, EDITS_PER_CLUE));
    for (const { commit } of earliest) {
      if (!tried.has(commit)) votes.set(commit, (votes.get(commit) ?? 0) + 1);
    }

    const ranked = Array.from(votes, ([commit, count]) => ({
      commit,
      count,
      overlap: overlapOf(commit),
    }))
      .filter(({ overlap }) => overlap >= leastOverlap)
      .sort(
        (left, right) =>
          right.overlap - left.overlap || right.count - left.count || left.commit - right.commit,
      );

    let offered = 0;
    for (const { commit } of ranked) {
      tried.add(commit);
      if (!range.after.every((ancestor) => descendsFrom(graph, commit, ancestor))) continue;

      yield commit;
      if (++offered === CANDIDATES_PER_CLUE) return;
    }
  }

  for (let round = 0; round < MOST_ROUNDS && files[0]; round++) {
    const rarest = files[0];
    const { change, names } = rarest;

    // First clue: a commit leaves a file exactly as the range does.
    for (const file of rarestFiles()) search.lookedFor(endOf(file.change));
    yield* bestOf(rarestFiles().map((file) => index.editsEndingLike(file.change)));

    // Second clue: it adds and removes the same lines, in a file that the base changed elsewhere.
    // A rename begins with a deletion, and would give the file another name to look under.
    search.lookedFor(['deletes', names.at(-1)!]);
    const alike = await Promise.all(names.map((name) => search.editsLike(change, name, floor)));
    yield* bestOf(alike);

    // Third clue: it changes the same files, perhaps with more than the branch has.
    if (effort === 'quick') return;
    if (rarest.edits < EDITS_PER_CLUE) lookForChanges(search, rarest);
    yield* bestOf(
      names.map((name) => index.editsOf(name)),
      Math.ceil(rarestFiles().length / 2),
    );

    // Some files may have landed earlier, with the lower branch of a stack. The next round
    // searches by the other files.
    const hasLandedAhead = (file: FileHistory) =>
      [index.editsEndingLike(file.change), ...(file === rarest ? alike : [])].some(
        (edits) => countAfter(edits, floor) > 0,
      );
    if (!hasLandedAhead(rarest)) return;

    files = files.filter((file) => !hasLandedAhead(file));
  }
}
