import { blobOf, type FileChange, type FileVersion } from '../model/file-change.ts';
import { pacer } from '../model/pace.ts';
import type { ObjectTools } from '../repo/repository.ts';
import type { Bytes } from '../text/bytes.ts';
import { NOWHERE } from './ancestry.ts';
import type { BaseAncestry } from './base-ancestry.ts';
import { addTo, ChangeIndex, countAfter, type Edit } from './change-index.ts';
import type { ObjectReader } from './object-reader.ts';

// History is read in growing strides, so that recent branches do not wait for old commits.
const FIRST_STRIDE = 500;
const LONGEST_STRIDE = 2000;

const EDITS_AT_ONCE = 200;

/** Runs one step at a time for all callers. If one caller's step is cancelled, another retries it. */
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

/**
 * Identifies an edit by the lines that it adds and removes. Untouched lines cancel out, so unlike
 * a patch id it does not depend on what surrounds the edit, or on how a diff aligns it.
 */
async function fingerprintOf({ before, after }: FileChange, reader: ObjectReader) {
  const measure = async (version: FileVersion | null) =>
    version === null ? { size: 0, summary: 0 } : reader.lineSum(blobOf(version));
  const [from, to] = await Promise.all([measure(before), measure(after)]);
  if (!from || !to) return null;

  // For a file too large to hash, the change in size serves: untouched lines cancel out there too.
  if (from.summary === null || to.summary === null) return (to.size - from.size) | 0;

  return (to.summary - from.summary) | 0;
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
    readonly ancestry: BaseAncestry,
    readonly tools: ObjectTools,
  ) {
    this.#newestUnread = ancestry.commits.lastIndexOf(1);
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
   * If a blob of `change` is missing, gives the edits that also lack a blob.
   */
  async editsLike(
    change: FileChange,
    path: Bytes,
    floor: number,
    reader: ObjectReader,
  ): Promise<readonly Edit[]> {
    const edits = this.index.editsOf(path);
    const needed = countAfter(edits, floor);
    const known = this.#fingerprints.get(path) ?? new Fingerprints();
    this.#fingerprints.set(path, known);

    async function readMore(): Promise<void> {
      const next = edits.slice(known.count, known.count + EDITS_AT_ONCE);
      const prints = await Promise.all(next.map((edit) => fingerprintOf(edit, reader)));

      for (const [position, edit] of next.entries()) addTo(known.edits, prints[position]!, edit);
      known.count += next.length;
    }

    const [print] = await Promise.all([
      fingerprintOf(change, reader),
      known.work.until(() => known.count >= needed, readMore),
    ]);

    return known.edits.get(print) ?? [];
  }

  async #readMore(signal?: AbortSignal): Promise<void> {
    const { graph } = this.ancestry;
    const commits: number[] = [];
    let next = this.#newestUnread;

    for (; next >= 0 && commits.length < this.#stride; next--) {
      if (this.ancestry.canLandWork(next)) commits.push(next);
    }

    const requests = commits.map((commit) => ({
      from: graph.idAt(graph.firstParentOf(commit)),
      to: graph.idAt(commit),
    }));
    const diffs = await this.tools.diffCommits(requests, signal);

    // This loop ignores the signal, since a retry after half of it would index commits twice.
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
