import type { Bytes } from '../model/bytes.ts';
import type { RefName } from '../model/ref.ts';
import type { Applied } from '../operations/apply.ts';
import type { Connection } from '../operations/servers.ts';
import type { Progress } from '../operations/session.ts';
import type { Survey } from '../operations/survey.ts';
import type { Dialog } from './dialogs/dialog.ts';
import type { Event } from './reducer.ts';
import type { Busy, Notice, ScreenState } from './screen-state.ts';

export type Ending =
  | { readonly reason: 'quit' | 'interrupted' }
  | { readonly reason: 'picked'; readonly names: readonly RefName[] };

/** What only the terminal can do. */
export interface Host {
  end(ending: Ending): void;
  suspend(): void;
  copy(text: Bytes): void;
}

export type WorkTask = (progress: Progress & Connection) => Promise<void>;

/** What an action may do. */
export interface Controls {
  readonly state: ScreenState;
  readonly host: Host;
  dispatch(event: Event): void;
  /** Runs something that the user waits for. A failure becomes a notice. */
  work(busy: Busy, task: WorkTask): void;
  /** Reads the whole repository again, and shows it. */
  refresh(options?: { base: Bytes }): Promise<Survey>;
  /** Notes a change for the record that is printed on quitting. */
  record(applied: Applied): void;
  stopLoading(): void;
  dropWaitingKeys(): void;
}

export function show(controls: Controls, dialog: Dialog | null, position?: number): void {
  controls.dispatch({ type: 'dialog', dialog, position });
}

export function tell(controls: Controls, tone: Notice['tone'], text: string): void {
  controls.dispatch({ type: 'set', values: { notice: { tone, text } } });
}
