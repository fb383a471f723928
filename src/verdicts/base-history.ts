import { blobOf, type FileChange, type FileVersion } from '../model/file-change.ts';
import { pacer } from '../model/pace.ts';
import { diffCommits } from '../repo/git/diff-trees.ts';
import type { ObjectView } from '../repo/git/object-view.ts';
import type { Bytes } from '../text/bytes.ts';
import { firstParentOf, NOWHERE } from './ancestry.ts';
import type { BaseLine } from './base-line.ts';
import { addTo, ChangeIndex, countAfter, type Edit } from './change-index.ts';
import { fingerprint } from './fingerprint.ts';
import type { Evidence } from './object-reader.ts';

// History is read in growing strides, so that recent branches do not wait for old commits.
const FIRST_STRIDE = 500;
const LONGEST_STRIDE = 2000;

const EDITS_AT_ONCE = 200;

/** Work that callers share, one step at a time. A caller that gives up takes no other with it. */
class SharedWork {
  #running: Promise<void> | null = null;

  async until(isDone: () => boolean, step: () => Promise<void>): Promise<void> {
    while (!isDone()) {
      if (this.#running) await this.#running.catch(() => {});
      else await (this.#running = step().finally(() => (this.#running = null)));
    }
  }
}

/** The newest `count` edits of one path, by fingerprint. */
class Fingerprints {
  readonly work = new SharedWork();
  readonly edits = new Map<number | null, Edit[]>();
  count = 0;
}

async function fingerprintOf({ before, after }: FileChange, evidence: Evidence) {
  const measure = async (version: FileVersion | null) =>
    version === null ? { size: 0, summary: 0 } : evidence.lineSum(blobOf(version));
  const [from, to] = await Promise.all([measure(before), measure(after)]);
  if (!from || !to) return null;

  // A size is a sum over lines as well, though a less telling one.
  return from.summary === null || to.summary === null
    ? fingerprint(from.size, to.size)
    : fingerprint(from.summary, to.summary);
}

/** The changes of the base, read once each and only as far back as some branch needs. */
export class BaseHistory {
  readonly index = new ChangeIndex();

  readonly #reading = new SharedWork();
  readonly #fingerprints = new Map<Bytes, Fingerprints>();
  #newestUnread: number;
  #newestMissing = NOWHERE;
  #stride = FIRST_STRIDE;

  constructor(
    readonly line: BaseLine,
    readonly view: ObjectView,
  ) {
    this.#newestUnread = line.commits.lastIndexOf(1);
  }

  /** Adds to the index all commits after `floor`. */
  readBackTo(floor: number, signal?: AbortSignal): Promise<void> {
    return this.#reading.until(
      () => this.#newestUnread <= floor,
      () => this.#readMore(signal),
    );
  }

  /** Whether the index lacks a commit after `floor`, because its trees are missing. */
  hasGapAfter(floor: number): boolean {
    return this.#newestMissing > floor;
  }

  /**
   * The edits of `path` that add and remove the same lines as `change`, at least back to `floor`.
   * Where `change` cannot be read, those that cannot be read either.
   */
  async editsLike(
    change: FileChange,
    path: Bytes,
    floor: number,
    evidence: Evidence,
  ): Promise<readonly Edit[]> {
    const edits = this.index.editsOf(path);
    const needed = countAfter(edits, floor);
    const known = this.#fingerprints.get(path) ?? new Fingerprints();
    this.#fingerprints.set(path, known);

    async function readMore(): Promise<void> {
      const next = edits.slice(known.count, known.count + EDITS_AT_ONCE);
      const prints = await Promise.all(next.map((edit) => fingerprintOf(edit, evidence)));

      for (const [position, edit] of next.entries()) addTo(known.edits, prints[position]!, edit);
      known.count += next.length;
    }

    const [print] = await Promise.all([
      fingerprintOf(change, evidence),
      known.work.until(() => known.count >= needed, readMore),
    ]);

    return known.edits.get(print) ?? [];
  }

  async #readMore(signal?: AbortSignal): Promise<void> {
    const { graph } = this.line;
    const commits: number[] = [];
    let next = this.#newestUnread;

    for (; next >= 0 && commits.length < this.#stride; next--) {
      if (this.line.canLandWork(next)) commits.push(next);
    }

    const requests = commits.map((commit) => ({
      from: graph.idAt(firstParentOf(graph, commit)),
      to: graph.idAt(commit),
    }));
    const diffs = await diffCommits(this.view, requests, signal);

    // Not cancellable from here on: no commit may be added twice.
    const pace = pacer();
    for (const [position, commit] of commits.entries()) {
      if (!diffs[position]) this.#newestMissing = Math.max(this.#newestMissing, commit);

      for (const change of diffs[position] ?? []) {
        this.index.add(commit, change);
        await pace();
      }
    }
    this.#newestUnread = next;
    this.#stride = Math.min(2 * this.#stride, LONGEST_STRIDE);
  }
}
