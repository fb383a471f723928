import type { Applied } from '../apply/apply-plan.ts';
import type { Connection } from '../apply/servers.ts';
import type { RepoView } from '../load/repo-view.ts';
import type { Progress } from '../model/progress.ts';
import type { RefName } from '../model/ref.ts';
import type { Bytes } from '../text/bytes.ts';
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
  refresh(options?: { base: Bytes }): Promise<RepoView>;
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
