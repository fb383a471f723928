import { basename } from 'node:path';
import type { Applied } from '../apply/apply-plan.ts';
import type { Format } from '../engine/format/index.ts';
import type { Query } from '../engine/query/query.ts';
import type { RepoView } from '../load/repo-view.ts';
import type { Bytes } from '../text/bytes.ts';
import { printable } from '../text/printable.ts';
import { asSentence } from '../text/words.ts';
import { findInterruption } from '../undo/operation-log.ts';
import { ACTIONS } from './actions.ts';
import { tell, type Controls, type Host, type WorkTask } from './controls.ts';
import type { Input } from './input.ts';
import { InputQueue, isEscape } from './input-queue.ts';
import { keyFor, makeKeymap } from './keymap.ts';
import { ListMaker, NO_LIST } from './list.ts';
import { LiveSurvey } from './live-survey.ts';
import { Loader } from './loader.ts';
import { reduce, type Event } from './reducer.ts';
import { routeInput } from './route-input.ts';
import { tabsOf, workInFront, type Busy, type ScreenState, type Size } from './screen-state.ts';
import { complain, Work } from './work.ts';

export interface ScreenOptions {
  readonly purpose: ScreenState['purpose'];
  readonly size: Size;
  readonly query: Query;
  /** The row layout that `--format` gave. */
  readonly format: Format | null;
}

function initialState(
  repo: RepoView,
  { purpose, size, query, format }: ScreenOptions,
): ScreenState {
  const { workTree, commonDir } = repo.session.repository.location;

  return {
    purpose,
    size,
    query,
    title: printable(basename(workTree ?? commonDir.replace(/[/\\]\.git$/, ''))),
    repo: repo,
    keymap: new Map(),
    tab: tabsOf(repo).findIndex(({ scope }) => scope === query.scope),
    pastQueries: [],
    list: NO_LIST,
    cursor: 0,
    top: 0,
    marks: new Set(),
    hiddenMarks: 0,
    range: null,
    dialog: null,
    position: 0,
    notice: null,
    busy: null,
    activity: null,
    details: null,
    problems: [],
    formatted: format && new Map(),
  };
}

/** Holds the screen's state, and joins keys, loading and changes to it. It draws nothing. */
export class Screen implements Controls {
  state: ScreenState;
  /** The changes made, oldest first. */
  readonly applied: Applied[] = [];

  readonly #live: LiveSurvey;
  readonly #loader: Loader;
  readonly #lists = new ListMaker();
  readonly #queue = new InputQueue();
  readonly #listeners = new Set<() => void>();
  readonly #mentioned = new Set<string>();
  #work: Work | undefined;
  #timer: NodeJS.Timeout | undefined;
  #isSettling = false;
  #isClosed = false;

  constructor(
    repo: RepoView,
    options: ScreenOptions,
    readonly host: Host,
  ) {
    const onError = (error: unknown) => complain(this, error);

    this.state = initialState(repo, options);
    this.#live = new LiveSurvey(
      repo,
      () => this.state.list.query,
      () => this.#onSurvey(),
      onError,
    );
    this.#loader = new Loader(
      options.format,
      (values) => {
        this.dispatch({ type: 'set', values });
        this.#remakeList();
      },
      onError,
    );

    this.#onSurvey();
    const interruption = findInterruption(
      repo.session,
      `${keyFor(this.state, 'undo')} puts things right`,
    );
    if (interruption) tell(this, 'bad', interruption);
  }

  subscribe(listener: () => void): () => void {
    this.#listeners.add(listener);

    return () => this.#listeners.delete(listener);
  }

  /** Begins all that the first frame did not need. */
  start(): void {
    this.#loader.isEager = true;
    this.#live.start();
    this.#settleSoon();
  }

  /** Tells that a frame of this state has reached the terminal. */
  markDrawn(state: ScreenState): void {
    this.#queue.drawnPlan = state.dialog?.plan;
  }

  press(input: Input): void {
    const key = input.type === 'key' ? input.key : '';
    const isStop = key === 'ctrl-c' || (isEscape(input) && workInFront(this.state) !== null);

    if (isStop && this.state.busy?.canCancel) {
      this.#queue.clear();
      this.#work?.cancel();
    } else if (key === 'ctrl-c') {
      this.host.end({ reason: 'interrupted' });
    } else if (key === 'ctrl-z') {
      this.host.suspend();
    } else {
      this.#queue.add(input);
      this.#settleSoon();
    }
  }

  dispatch(event: Event): void {
    const { query } = this.state;

    this.state = reduce(this.state, event);
    this.#queue.observe(this.state);
    if (this.state.query !== query) {
      this.#loader.tasks.resume();
      this.#remakeList();
    }

    this.#settleSoon();
  }

  work(busy: Busy, task: WorkTask): void {
    this.#work = new Work(this, busy, task);
  }

  refresh(options?: { base: Bytes }): Promise<RepoView> {
    return this.#live.refresh(options);
  }

  record(applied: Applied): void {
    if (applied.id !== null) this.applied.push(applied);
  }

  dropWaitingKeys(): void {
    this.#queue.clear();
  }

  stopLoading(): void {
    this.#loader.stop();
    this.dispatch({ type: 'set', values: { activity: null } });
  }

  /** Resolves once every key is handled and nothing is left to load. */
  async whenIdle(): Promise<void> {
    do {
      await Promise.all([this.#work?.done, this.#live.settled(), this.#loader.tasks.settled()]);
      await new Promise((resolve) => setImmediate(resolve));
    } while (
      this.state.busy ||
      this.#live.isRefreshing ||
      this.#loader.tasks.isRunning ||
      !this.#queue.isEmpty
    );
  }

  /** Stops all loading. Work that cannot be cancelled ends first, and `say` tells of it. */
  async close(say: (text: string) => void = () => {}): Promise<void> {
    const { busy, notice: seen } = this.state;

    this.#isClosed = true;
    clearTimeout(this.#timer);
    this.#live.stop();
    this.#loader.stop();
    if (!busy) return;

    if (busy.canCancel) this.#work?.cancel();
    else say(`${busy.label} This has to end first; Ctrl-C would leave git to finish alone.`);
    await this.#work?.done;

    const { notice } = this.state;
    if (notice !== seen && notice?.tone === 'bad') say(notice.text);
  }

  #onSurvey(): void {
    const { settings } = this.#live.findings.repo.snapshot;
    const { keymap, problems } = makeKeymap(ACTIONS, settings);
    const news = [...settings.problems, ...problems].filter(
      (problem) => !this.#mentioned.has(problem),
    );

    for (const problem of news) this.#mentioned.add(problem);
    if (news.length > 0) tell(this, 'bad', news.map(asSentence).join('\n'));

    this.dispatch({ type: 'set', values: { keymap } });
    this.#remakeList();
  }

  #remakeList(): void {
    const { findings } = this.#live;
    const list = this.#lists.make(
      this.state.query,
      findings,
      this.#loader.version,
      this.#loader.close,
    );

    this.dispatch({ type: 'list', list, repo: findings.repo });
  }

  /** After a burst of events: takes the keys that are due, starts loading, and tells listeners. */
  #settleSoon(): void {
    if (this.#isSettling) return;
    this.#isSettling = true;

    queueMicrotask(() => {
      let next;
      while (!this.#isClosed && typeof (next = this.#queue.next(this.state)) === 'object')
        routeInput(this, next);

      this.#isSettling = false;
      if (this.#isClosed) return;

      clearTimeout(this.#timer);
      if (typeof next === 'number') this.#timer = setTimeout(() => this.#settleSoon(), next);

      this.#loader.follow(this.state, this.#live.findings);
      for (const listener of this.#listeners) listener();
    });
  }
}
