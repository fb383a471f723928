import { descendsFrom } from '../../engine/verdicts/ancestry.ts';
import { countAfter, earliestAfter, type Edit } from '../../engine/verdicts/change-index.ts';
import type { Bytes } from '../../model/bytes.ts';
import type { FileChange } from '../../model/file-change.ts';
import type { Inquiry, Span } from './inquiry.ts';

// These limits keep the cost of a branch from growing with the history since it forked.
const TELLING_FILES = 16;
const EDITS_PER_CLUE = 32;
const CANDIDATES_PER_CLUE = 3;

/** `thorough` also offers commits that merely change the same files. */
export type Effort = 'quick' | 'thorough';

interface Trail {
  readonly change: FileChange;
  /** Each name that the file may have had in the base. */
  readonly names: readonly Bytes[];
  /** How often the base changed it. */
  readonly edits: number;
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

  const trails = changes
    .map((change): Trail => {
      const names = index.namesOf(change, span.after[0]!);
      const counts = names.map((name) => countAfter(index.editsOf(name), floor));

      return { change, names, edits: counts.reduce((sum, count) => sum + count) };
    })
    .sort((left, right) => left.edits - right.edits);

  // A file that the base has not touched since cannot hold the change.
  const [rarest] = trails;
  if (!rarest || rarest.edits === 0) return;

  const telling = trails.slice(0, TELLING_FILES);
  const tried = new Set<number>();

  const touches = (commit: number, path: Bytes) => {
    const edits = index.editsOf(path);

    return edits[countAfter(edits, commit)]?.commit === commit;
  };
  const overlapOf = (commit: number) =>
    telling.filter(({ names }) => names.some((name) => touches(commit, name))).length;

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

  // A file ends up just the same.
  yield* bestOf(telling.map(({ change }) => index.editsEndingLike(change)));

  // The same lines are added and removed, in a file that the base had changed elsewhere.
  const { change, names } = rarest;
  yield* bestOf(
    await Promise.all(names.map((name) => history.editsLike(change, name, floor, evidence))),
  );

  // The same files are changed, perhaps with more than the branch has.
  if (effort === 'quick') return;
  yield* bestOf(
    names.map((name) => index.editsOf(name)),
    Math.ceil(telling.length / 2),
  );
}
