import type { FileChange } from '../model/file-change.ts';
import type { Bytes } from '../text/bytes.ts';
import { descendsFrom } from './ancestry.ts';
import { countAfter, earliestAfter, type Edit } from './change-index.ts';
import { namesOf } from './renames.ts';
import type { Inquiry, Span } from './squash-search.ts';

// These limits keep the cost of a branch from growing with the history since it forked.
const TELLING_FILES = 16;
const EDITS_PER_CLUE = 32;
const CANDIDATES_PER_CLUE = 3;
const MOST_ROUNDS = 4;

/** `thorough` also offers commits that merely change the same files. */
export type Effort = 'quick' | 'thorough';

interface Trail {
  readonly change: FileChange;
  /** Each name that the file may have had in the base. */
  readonly names: readonly Bytes[];
  /** How often the base changed it. */
  readonly edits: number;
}

/** The span's files, those that the base changed least often first. */
async function trailsOf(inquiry: Inquiry, span: Span, changes: readonly FileChange[]) {
  const { index } = inquiry.history;
  const floor = Math.max(...span.after);
  const trails = await Promise.all(
    changes.map(async (change): Promise<Trail> => {
      const names = await namesOf(inquiry, change, span.after[0]!);
      const counts = names.map((name) => countAfter(index.editsOf(name), floor));

      return { change, names, edits: counts.reduce((sum, count) => sum + count) };
    }),
  );

  return trails.sort((left, right) => left.edits - right.edits);
}

/**
 * Commits of the base in which `span` may have landed, likeliest first. Each clue is dearer or
 * weaker than the one before, and is looked at only if no candidate has been proven by then.
 */
export async function* nominate(
  inquiry: Inquiry,
  span: Span,
  changes: readonly FileChange[],
  effort: Effort,
): AsyncGenerator<number> {
  const { graph, history, evidence } = inquiry;
  const { index } = history;
  const floor = Math.max(...span.after);
  const tried = new Set<number>();
  let trails = await trailsOf(inquiry, span, changes);

  // A file that the base has not touched since cannot hold the change.
  if (!trails[0]?.edits) return;

  const touches = (commit: number, path: Bytes) => {
    const edits = index.editsOf(path);

    return edits[countAfter(edits, commit)]?.commit === commit;
  };
  const telling = () => trails.slice(0, TELLING_FILES);
  const overlapOf = (commit: number) =>
    telling().filter(({ names }) => names.some((name) => touches(commit, name))).length;

  function* bestOf(clues: (readonly Edit[])[], leastOverlap = 1): Generator<number> {
    const votes = new Map<number, number>();
    for (const { commit } of clues.flatMap((edits) =>
      earliestAfter(edits, floor, EDITS_PER_CLUE),
    )) {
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
      if (!span.after.every((ancestor) => descendsFrom(graph, commit, ancestor))) continue;

      yield commit;
      if (++offered === CANDIDATES_PER_CLUE) return;
    }
  }

  for (let round = 0; round < MOST_ROUNDS && trails[0]; round++) {
    const rarest = trails[0];
    const { change, names } = rarest;

    // A file ends up just the same.
    yield* bestOf(telling().map((trail) => index.editsEndingLike(trail.change)));

    // The same lines are added and removed, in a file that the base had changed elsewhere.
    const alike = await Promise.all(
      names.map((name) => history.editsLike(change, name, floor, evidence)),
    );
    yield* bestOf(alike);

    // The same files are changed, perhaps with more than the branch has.
    if (effort === 'quick') return;
    yield* bestOf(
      names.map((name) => index.editsOf(name)),
      Math.ceil(telling().length / 2),
    );

    // Some files may have landed ahead, as those of a stack's lower branch do. The rest lead on.
    const hasLandedAhead = (trail: Trail) =>
      [index.editsEndingLike(trail.change), ...(trail === rarest ? alike : [])].some(
        (edits) => countAfter(edits, floor) > 0,
      );
    if (!hasLandedAhead(rarest)) return;

    trails = trails.filter((trail) => !hasLandedAhead(trail));
  }
}
