import { setTimeout as sleep } from 'node:timers/promises';
import type { CompiledQuery } from '../engine/query/query.ts';
import type { RepoView } from '../load/repo-view.ts';
import type { Bytes } from '../text/bytes.ts';
import { Findings } from './findings.ts';

/** New refs are shown by then even if their order or filter is not ready. */
const PREPARATION_MILLISECONDS = 400;

/** Keeps a view up to date with the repository. */
export class LiveSurvey {
  findings: Findings;

  #last: Promise<unknown> = Promise.resolve();
  #waiting = 0;
  #stopWatching: (() => void) | undefined;

  constructor(
    repo: RepoView,
    private readonly currentQuery: () => CompiledQuery,
    private readonly onChange: () => void,
    private readonly onError: (error: unknown) => void,
  ) {
    this.findings = new Findings(repo);
  }

  get isRefreshing(): boolean {
    return this.#waiting > 0;
  }

  start(): void {
    const onEvent = () => {
      // One refresh that has not begun yet will see this change as well.
      if (this.#waiting < 2) this.refresh().catch(this.onError);
    };

    this.#stopWatching = this.findings.repo.session.watch(onEvent);

    // For what changed before the watch began, and for the refs that the first frame left out.
    onEvent();
  }

  stop(): void {
    this.#stopWatching?.();
  }

  refresh(options?: { base: Bytes }): Promise<RepoView> {
    const refreshed = this.#last.then(() => this.#replace(options)).finally(() => this.#waiting--);

    this.#waiting++;
    this.#last = refreshed.catch(() => {});

    return refreshed;
  }

  async settled(): Promise<void> {
    await this.#last;
  }

  /** The new list is prepared before it is shown, so that rows do not jump or blink. */
  async #replace(options?: { base: Bytes }): Promise<RepoView> {
    const earlier = this.findings;
    const findings = new Findings(await earlier.repo.retake(options));
    const query = this.currentQuery();
    const aborter = new AbortController();
    const { signal } = aborter;

    findings.inherit(earlier, query);
    const preparation = Promise.all([
      earlier.ordered(query) && findings.loadOrder(query, { signal }),
      earlier.hasLoadedTerms(query) && findings.loadTerms(query, { signal }),
    ]);

    // A failure here happens again, and is reported, when the screen asks for the same.
    await Promise.race([preparation, sleep(PREPARATION_MILLISECONDS, undefined, { signal })]).catch(
      () => {},
    );
    aborter.abort();

    this.findings = findings;
    this.onChange();

    return findings.repo;
  }
}
