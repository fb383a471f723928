// What a branch has gained since an operation goes back with it; otherwise the record is exact.
import {
  statesOf,
  type ReflogAndConfig,
  type ConfigSection,
  type RefBackup,
} from '../../model/change.ts';
import { essenceOf } from '../../model/config-text.ts';
import { formatReflogLine, parseReflog, type ReflogLine } from '../../model/reflog.ts';
import type { Bytes } from '../../text/bytes.ts';
import type { UndoRequest } from './undo-goal.ts';

/** The lines that git writes for our own transactions, until the real reflog replaces them. */
const PLACEHOLDER = /^refs-tui: /;

/** Not the whole line, whose name and message a reftable may store in a tidied form. */
function identify({ from, to, date }: ReflogLine): string {
  return `${from} ${to} ${date}`;
}

function textOf(config: readonly ConfigSection[]): Bytes {
  return config.map(({ body }) => essenceOf(body)).join('\0');
}

export class ChangesSinceOperation {
  readonly #recordedLines: ReadonlySet<string>;
  readonly #recordedConfigs: ReadonlySet<Bytes>;

  constructor(private readonly request: UndoRequest) {
    const { changes } = request.goal;
    const states = [...statesOf(changes, 'from'), ...statesOf(changes, 'to')];

    this.#recordedLines = new Set(
      states.flatMap(({ reflog }) => parseReflog(reflog)).map(identify),
    );
    this.#recordedConfigs = new Set(['', ...states.map(({ config }) => textOf(config))]);
  }

  /** What is filed under a recorded ref's name now, less what was there before it. */
  present({ name, leftovers }: RefBackup): ReflogAndConfig {
    const { reflog, config } = this.request.reflogsAndConfig.get(name)!;
    const own = [...config];

    for (const leftover of leftovers) {
      const index = own.findLastIndex(({ body }) => essenceOf(body) === essenceOf(leftover));
      if (index >= 0) own.splice(index, 1);
    }

    return { reflog, config: own };
  }

  /** The reflog and config for `to`, which takes over from whatever now has the names in `replaced`. */
  of(to: RefBackup, replaced: readonly RefBackup[]): ReflogAndConfig {
    const lines = replaced
      .flatMap((state) => parseReflog(this.present(state).reflog))
      .filter(
        (line) => !this.#recordedLines.has(identify(line)) && !PLACEHOLDER.test(line.message),
      );
    const edited = replaced.filter((state) => this.#isEdited(state));

    return {
      reflog: to.reflog + lines.map(formatReflogLine).join(''),
      config: edited.length > 0 ? edited.flatMap((state) => this.present(state).config) : to.config,
    };
  }

  /** Partway, a name may have no config yet, or still that of another ref in the same operation. */
  #isEdited(state: RefBackup): boolean {
    const text = textOf(this.present(state).config);

    return this.request.isPartway
      ? !this.#recordedConfigs.has(text)
      : text !== textOf(state.config);
  }
}
