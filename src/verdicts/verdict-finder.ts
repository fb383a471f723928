import type { CommitGraph } from '../engine/graph/commit-graph.ts';
import { describeError } from '../model/errors.ts';
import { pacer } from '../model/pace.ts';
import type { Progress } from '../model/progress.ts';
import type { ObjectId } from '../model/ref.ts';
import { hasLanded, unknownVerdict, type Verdict } from '../model/verdict.ts';
import type { Branch } from './ancestry.ts';
import type { CommitSource } from './commit-source.ts';
import { Comparison, type Nominees, type Recorder } from './comparison.ts';

/** History is loaded for this many tips at a time, so that other calls get their turn. */
const TIPS_AT_ONCE = 10_000;
/** Branches are judged together until they have this many commits, which bounds the memory. */
const COMMITS_AT_ONCE = 3000;
const REPORT_MILLISECONDS = 30;

/** Works out whether the work at each tip has landed in any of `bases`, and caches the verdicts. */
export class VerdictFinder {
  readonly #verdicts = new Map<ObjectId, Verdict>();
  /** The nominee that each tip had when its verdict was asked for. */
  readonly #triedNominees = new Map<ObjectId, ObjectId | undefined>();
  #comparison: Comparison | undefined;

  constructor(
    private readonly source: CommitSource,
    private readonly bases: readonly ObjectId[],
    private readonly nominees: Nominees = new Map(),
  ) {}

  /** Undefined until {@link find} has settled it. */
  get(tip: ObjectId): Verdict | undefined {
    return this.#verdicts.get(tip);
  }

  /** Settles `tips`, roughly in order. Calls may overlap. A failure of git gives `unknown`. */
  async find(tips: readonly ObjectId[], { signal, onProgress }: Progress = {}): Promise<void> {
    for (let start = 0; start < tips.length; start += TIPS_AT_ONCE) {
      const slice = tips.slice(start, start + TIPS_AT_ONCE);
      let pending = this.#pending(slice);
      const nominees = new Map(this.nominees);
      let timer: NodeJS.Timeout | undefined;

      const report = () => {
        timer = undefined;
        pending = this.#pending(pending);
        onProgress?.(start + slice.length - pending.length, tips.length);
      };
      const record = (tip: ObjectId, verdict: Verdict) => {
        this.#verdicts.set(tip, verdict);
        if (nominees.has(tip)) this.#triedNominees.set(tip, nominees.get(tip));
        timer ??= setTimeout(report, REPORT_MILLISECONDS);
      };

      signal?.throwIfAborted();
      try {
        if (pending.length > 0) await this.#settle([...new Set(pending)], record, signal);
      } catch (error) {
        signal?.throwIfAborted();
        for (const tip of this.#pending(pending)) record(tip, unknownVerdict(describeError(error)));
      } finally {
        clearTimeout(timer);
      }
      report();
    }
  }

  #pending(tips: readonly ObjectId[]): ObjectId[] {
    return tips.filter((tip) => !this.#settled(tip));
  }

  /** The verdict, unless a new nominee may overturn it. */
  #settled(tip: ObjectId): Verdict | undefined {
    const verdict = this.#verdicts.get(tip);
    const hasNewNominee = this.nominees.get(tip) !== this.#triedNominees.get(tip);

    return hasNewNominee && !hasLanded(verdict) ? undefined : verdict;
  }

  async #settle(tips: readonly ObjectId[], record: Recorder, signal?: AbortSignal): Promise<void> {
    const { graph, comparison } = await this.#load(tips, signal);
    const pace = pacer(signal);
    const branches: Branch[] = [];
    let commits = 0;

    for (const tip of tips) {
      const outcome = this.#settled(tip) ?? comparison.byAncestry(graph, tip);

      if ('kind' in outcome) record(tip, outcome);
      else {
        branches.push(outcome);
        commits += outcome.commits.length;
      }

      if (commits >= COMMITS_AT_ONCE) {
        await comparison.byContents(graph, branches.splice(0), record, signal);
        commits = 0;
      }
      await pace();
    }

    await comparison.byContents(graph, branches, record, signal);
  }

  async #load(tips: readonly ObjectId[], signal?: AbortSignal) {
    const { source, bases } = this;
    const has = (graph: CommitGraph) => tips.every((tip) => graph.indexOf(tip) >= 0);

    // Loads are queued, so even one that adds nothing would wait for those before it.
    const isLoaded = this.#comparison?.isCurrent() && has(source.graph);
    const graph = isLoaded ? source.graph : await source.loadGraph([...bases, ...tips], { signal });

    if (!this.#comparison?.isCurrent())
      this.#comparison = new Comparison(source, graph, bases, this.nominees);

    return { graph, comparison: this.#comparison };
  }
}
