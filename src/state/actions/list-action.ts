import type { Controls } from '../controls.ts';
import type { ScreenState } from '../screen-state.ts';

export const ACTION_GROUPS = ['Change', 'Find', 'Mark', 'Tree', 'Other', 'Move'] as const;

export interface ListAction {
  /** Its name in `refs-tui.key.<id>`. */
  readonly id: string;
  readonly keys: readonly string[];
  readonly group: (typeof ACTION_GROUPS)[number];
  readonly help: string;
  /** Its word in the hint line, when it is worth one now. */
  readonly hint?: (state: ScreenState) => string | false;
  /** It neither opens a dialog nor acts on rows, so it need not wait for the list. */
  readonly onlyLooks?: boolean;
  /** Its dialog starts work, so it must wait for other work to end, as a change must. */
  readonly startsWork?: boolean;
  /** How many lines it moves, here or in a dialog. */
  readonly distance?: (state: ScreenState) => number;
  readonly unavailable?: (state: ScreenState) => string | false;
  readonly run: (controls: Controls) => void;
}
