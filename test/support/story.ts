import { onTestFinished } from 'vitest';
import { viewFrom } from '../../src/cli/filter-options.ts';
import { RepoView } from '../../src/load/repo-view.ts';
import { InputDecoder } from '../../src/state/input.ts';
import { Screen } from '../../src/state/screen.ts';
import { frameOf } from '../../src/state/view/frame.ts';

export const KEYS = {
  enter: '\r',
  escape: '\x1b',
  tab: '\t',
  up: '\x1b[A',
  down: '\x1b[B',
  clearLine: '\x15',
};

function textOf(line) {
  const join = (spans = []) => spans.map(({ text }) => text).join('');
  if (!('field' in line)) return join(line).trimEnd();

  return `${join(line.label)}${line.field.before}‸${line.field.after}  ${join(line.trailer)}`.trimEnd();
}

/** The screen on a real repository, without a terminal: keys go in, lines of text come out. */
export class Story {
  ending = null;
  clipboard = null;

  static async open(
    repository,
    { columns = 120, rows = 30, purpose = 'manage', patterns = [], backend, env, ...options } = {},
  ) {
    const story = new Story();
    const session = await repository.open(backend, env);
    const repo = await RepoView.take(session, { isPartial: patterns.length === 0 });
    const view = await viewFrom({ operands: patterns, options }, repo);

    story.screen = new Screen(
      repo,
      { ...view, purpose, size: { columns, rows } },
      {
        end: (ending) => (story.ending = ending),
        copy: (text) => (story.clipboard = text),
        suspend() {},
      },
    );
    onTestFinished(async () => {
      await story.screen.close();
      session.close();
    });

    story.screen.start();
    await story.settle();

    return story;
  }

  get frame() {
    const { top, body, bottom } = frameOf(this.screen.state);

    return [...top, ...body, ...bottom];
  }

  get lines() {
    return this.frame.map(textOf);
  }

  get text() {
    return this.lines.join('\n');
  }

  /** The names in the list, without `refs/heads/`. */
  get names() {
    return this.screen.state.list.rows.map(({ name }) => name.replace('refs/heads/', ''));
  }

  get cursor() {
    return this.names[this.screen.state.cursor];
  }

  get marks() {
    return [...this.screen.state.marks].map((name) => name.replace('refs/heads/', '')).sort();
  }

  /** Sends keys in one burst, without waiting for anything. */
  send(keys) {
    for (const input of new InputDecoder().decode(keys, true)) this.screen.press(input);
  }

  /** Waits until all is loaded, and takes the result as seen. */
  async settle() {
    await this.screen.whenIdle();
    this.screen.markDrawn(this.screen.state);
  }

  /** Each argument is a burst of keys, typed once the screen has settled after the one before. */
  async press(...bursts) {
    for (const keys of bursts) {
      this.send(keys);
      await this.settle();
    }
  }

  /** Waits for something that comes by itself, such as another process's change. */
  async until(condition, { settles = true } = {}) {
    await new Promise((resolve) => {
      const stop = this.screen.subscribe(() => {
        if (!condition()) return;
        stop();
        resolve();
      });
      if (condition()) resolve();
    });
    if (settles) await this.settle();
  }
}
