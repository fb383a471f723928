import { setTimeout as sleep } from 'node:timers/promises';
import { formatRef, type Format } from '../engine/format/index.ts';
import { closeMatches } from '../engine/query/close-matches.ts';
import { Needs } from '../engine/query/filter.ts';
import { fuzzyWordsOf } from '../engine/query/term.ts';
import { loadDetails } from '../load/details.ts';
import { loadFacts } from '../load/fields/index.ts';
import { loadProblems } from '../load/query.ts';
import type { RepoView } from '../load/repo-view.ts';
import type { Ref } from '../model/ref.ts';
import { lookUp } from '../model/snapshot.ts';
import { upstreamOf } from '../model/upstream.ts';
import { display } from '../text/printable.ts';
import { orderKeyOf, termsKeyOf, termsNeedingData, type Findings } from './findings.ts';
import type { CloseMatches } from './list.ts';
import { refAtCursor, type ScreenState } from './screen-state.ts';
import { Tasks, type TaskProgress } from './tasks.ts';
import { listHeightOf } from './view/layout.ts';

/** Starting a process stops this one for a moment, so none is started between keys in a row. */
const REST_MILLISECONDS = 160;
const TICK_MILLISECONDS = 200;

/** Beyond this many rows, verdicts are found only for those shown or asked about. */
const MOST_VERDICTS_UNASKED = 2000;
const ENOUGH_REAL_MATCHES = 20;

export type Loaded = Partial<Pick<ScreenState, 'activity' | 'details' | 'problems' | 'formatted'>>;

/** Loads, in the background, whatever the screen in its present state is waiting for. */
export class Loader {
  /** Changes whenever more is known. */
  version = 0;
  close: CloseMatches | null = null;
  /** Until the first frame is out, only what that frame needs is loaded. */
  isEager = false;

  readonly tasks: Tasks;
  #ticker: NodeJS.Timeout | undefined;
  /** History serves every task, so one of them being replaced does not cancel reading it. */
  #history = new AbortController();
  readonly #loadedHistories = new WeakMap<readonly Ref[], Promise<void>>();
  #hasShownRows = false;

  constructor(
    private readonly format: Format | null,
    private readonly publish: (loaded: Loaded) => void,
    onError: (error: unknown) => void,
  ) {
    this.tasks = new Tasks(() => this.#advance(), onError);
  }

  follow(state: ScreenState, findings: Findings): void {
    const { repo } = findings;
    const { query, rows } = state.list;
    const visible = rows.slice(state.top, state.top + listHeightOf(state));

    this.tasks.ensure('order', [findings, orderKeyOf(query)], async (progress) => {
      progress.step('Sorting');
      await findings.loadOrder(query, progress);
    });

    this.tasks.ensure('terms', [findings, termsKeyOf(query)], async (progress) => {
      progress.step(
        termsNeedingData(query).some((term) => term.kind === 'is' && term.state === 'landed')
          ? 'Checking what has landed'
          : 'Filtering',
      );
      await findings.loadTerms(query, progress, () => this.#advance());
    });

    if (this.format)
      this.tasks.ensure('format', [repo, ...visible], (progress) =>
        this.#loadFormatted(repo, visible, progress),
      );
    if (this.isEager) this.#followEagerly(state, findings, visible);

    this.#ticker ??= setInterval(() => this.#tick(), TICK_MILLISECONDS);
  }

  stop(): void {
    this.tasks.cancelAll();
    this.#history.abort();
    this.#history = new AbortController();
    clearInterval(this.#ticker);
    this.#ticker = undefined;
  }

  #followEagerly(state: ScreenState, findings: Findings, visible: readonly Ref[]): void {
    const { repo } = findings;
    const { query, candidates, realCount, pool } = state.list;
    const words = fuzzyWordsOf(query.terms);
    const ref = refAtCursor(state);
    const withCommits = state.dialog?.wantsCommits ?? false;

    this.tasks.ensure('visible', [repo, ...visible], (progress) =>
      this.#loadVisible(repo, visible, pool, progress),
    );

    this.tasks.ensure('close matches', [candidates, words.join(' ')], async ({ signal, step }) => {
      if (words.length === 0 || realCount >= ENOUGH_REAL_MATCHES) return;

      await sleep(REST_MILLISECONDS, undefined, { signal });
      step('Looking for close matches');
      this.close = {
        candidates,
        words: words.join(' '),
        refs: await closeMatches(candidates, words, signal),
      };
    });

    this.tasks.ensure('details', [repo, ref, withCommits], async (progress) => {
      if (!ref) return;
      if (!withCommits) await sleep(REST_MILLISECONDS, undefined, progress);

      await this.#loadHistory(repo, pool, progress);
      const details = await loadDetails(repo, ref, withCommits, progress);
      if (!progress.signal.aborted) this.publish({ details });
    });

    // The rest would only compete with the sort, which the user is waiting for.
    if (!state.list.isOrdered) return;

    this.tasks.ensure('the rest', [repo, pool], async (progress) => {
      await sleep(REST_MILLISECONDS, undefined, progress);
      await this.#loadHistory(repo, repo.snapshot.refs, progress);
      await repo.loadUniqueCommits(progress);
      this.#advance();

      progress.step('Checking what has landed');
      await repo.load(pool.slice(0, MOST_VERDICTS_UNASKED), Needs.verdicts, progress);
    });

    this.tasks.ensure('problems', [repo], async ({ signal }) => {
      if (!repo.snapshot.isComplete) return;

      // It reads every ref again, so the more there are, the longer it waits for changes to end.
      await sleep(REST_MILLISECONDS + repo.snapshot.refs.length / 50, undefined, { signal });
      this.publish({ problems: await loadProblems(repo, signal) });
    });
  }

  async #loadVisible(
    repo: RepoView,
    visible: readonly Ref[],
    pool: readonly Ref[],
    progress: TaskProgress,
  ): Promise<void> {
    const { snapshot, objects } = repo;
    const upstreams = visible.flatMap(
      ({ name }) => lookUp(snapshot, upstreamOf(snapshot.config, name)?.tracking ?? '') ?? [],
    );

    if (visible.some(({ oid }) => oid !== null && !objects.has(oid))) {
      await repo.load(visible, Needs.objects, progress);
      this.#advance();
    }

    if (this.#hasShownRows) await sleep(REST_MILLISECONDS, undefined, progress);
    this.#hasShownRows = true;

    await this.#loadHistory(repo, pool, progress);
    await repo.load([...visible, ...upstreams], Needs.graph, progress);
    await repo.measure(visible, progress.signal);

    progress.step('Checking what has landed');
    await repo.load(visible, Needs.verdicts, progress);
  }

  async #loadHistory(
    repo: RepoView,
    refs: readonly Ref[],
    { step, onProgress }: TaskProgress,
  ): Promise<void> {
    const loading =
      this.#loadedHistories.get(refs) ??
      repo.load(refs, Needs.graph, { signal: this.#history.signal, onProgress });

    step('Reading history');
    this.#loadedHistories.set(refs, loading);
    await loading.catch((error: unknown) => {
      this.#loadedHistories.delete(refs);
      throw error;
    });
    step('Reading history');
  }

  async #loadFormatted(
    repo: RepoView,
    visible: readonly Ref[],
    progress: TaskProgress,
  ): Promise<void> {
    const format = this.format!;

    progress.step('Formatting');
    const facts = await loadFacts(repo.session, visible, format.fields, progress);
    const textOf = (ref: Ref) => display(formatRef(format, ref, facts).replace(/\r?\n/g, ' '));

    if (!progress.signal.aborted)
      this.publish({ formatted: new Map(visible.map((ref) => [ref.name, textOf(ref)])) });
  }

  #advance(): void {
    this.version++;
    this.publish({ activity: this.tasks.activity });
  }

  /** Shows progress while anything runs, and costs nothing once all is loaded. */
  #tick(): void {
    if (this.tasks.activity !== null) this.#advance();
    if (this.tasks.isRunning) return;

    clearInterval(this.#ticker);
    this.#ticker = undefined;
  }
}
