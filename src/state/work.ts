import { describeError, isAbort } from '../model/errors.ts';
import { printable } from '../text/printable.ts';
import { asSentence, describeProgress } from '../text/words.ts';
import { show, tell, type Controls, type WorkTask } from './controls.ts';
import type { Dialog } from './dialogs/dialog.ts';
import type { Busy } from './screen-state.ts';

export function complain(controls: Controls, error: unknown): void {
  tell(controls, 'bad', asSentence(printable(describeError(error))));
}

/** One run of something that the user asked for. The state's `busy` shows it until it ends. */
export class Work {
  readonly done: Promise<void>;

  readonly #aborter = new AbortController();
  readonly #dialogBefore: Dialog | null;
  #busy: Busy;
  #hasEnded = false;

  constructor(
    private readonly controls: Controls,
    busy: Busy,
    task: WorkTask,
  ) {
    this.#dialogBefore = controls.state.dialog;
    this.#busy = busy;
    this.#showProgress();

    this.done = task({
      signal: this.#aborter.signal,
      onProgress: (count, total) => this.#showProgress(this.#busy.label, count, total),
      onStatus: (line) => this.#showProgress(line),
      onStep: (step) => {
        this.#busy = { ...this.#busy, ...step };
        this.#showProgress();
      },
    })
      .catch((error: unknown) => this.#fail(error))
      .finally(() => this.#end());
  }

  cancel(): void {
    this.#aborter.abort();
  }

  #showProgress(text = this.#busy.label, count?: number, total?: number): void {
    // A late report would leave the screen busy, and its keys waiting, for ever.
    if (this.#hasEnded) return;

    const label = describeProgress(text, count, total);
    this.controls.dispatch({ type: 'set', values: { busy: { ...this.#busy, label } } });
  }

  #fail(error: unknown): void {
    const { controls } = this;

    if (controls.state.dialog?.plan) show(controls, null);
    if (isAbort(error)) tell(controls, 'plain', 'Cancelled.');
    else complain(controls, error);
  }

  #end(): void {
    const { dialog, notice } = this.controls.state;
    const { isBackground, opensDialog = false } = this.#busy;
    const hasOpenedDialog = dialog !== null && dialog !== this.#dialogBefore;
    const isSurprise = !isBackground && hasOpenedDialog !== opensDialog;

    // Keys typed meanwhile counted on the usual outcome, and would mean something else now.
    if (isSurprise || notice?.tone === 'bad') this.controls.dropWaitingKeys();

    this.#hasEnded = true;
    this.controls.dispatch({ type: 'set', values: { busy: null } });
  }
}
