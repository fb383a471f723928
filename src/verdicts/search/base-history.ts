import type { FileChange } from '../../model/file-change.ts';
import { pacer } from '../../model/pace.ts';
import type { ObjectTools } from '../../repo/repository.ts';
import type { Bytes } from '../../text/bytes.ts';
import { NOWHERE } from '../ancestry.ts';
import type { BaseAncestry } from '../base-ancestry.ts';
import type { ObjectReader } from '../object-reader.ts';
import { SharedWork } from '../shared-work.ts';
import { ChangeIndex, type Edit } from './change-index.ts';
import { EditGroups, type GroupKey } from './edit-groups.ts';

// History is read in growing strides, so that recent branches do not wait for old commits.
const FIRST_STRIDE = 250;
const LONGEST_STRIDE = 2000;

/** Null if a blob is missing. For a file too large to read, its growth has to serve. */
export async function fingerprintOf(change: FileChange, reader: ObjectReader): Promise<GroupKey> {
  const lines = await reader.lineChange(change);

  return lines === 'too large' ? reader.growth(change) : (lines?.fingerprint ?? null);
}

/** The changes of the base, read once each and only as far back as some branch needs. */
export class BaseHistory {
  readonly index = new ChangeIndex();

  readonly #reading = new SharedWork();
  readonly #byGrowth = new EditGroups((edit, reader) => reader.growth(edit));
  readonly #byFingerprint = new EditGroups(fingerprintOf);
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
   * The edits of `path` that make it grow by so many bytes, at least back to `floor`. Only those
   * can add and remove the same lines, and sizes cost far less to read than contents.
   */
  editsGrowing(path: Bytes, growth: GroupKey, floor: number, reader: ObjectReader) {
    return this.#byGrowth.select(this.index.editsOf(path), growth, floor, reader);
  }

  /** Narrows a list from {@link editsGrowing} down to the edits with this fingerprint. */
  editsPrinted(edits: readonly Edit[], fingerprint: GroupKey, floor: number, reader: ObjectReader) {
    return this.#byFingerprint.select(edits, fingerprint, floor, reader);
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
