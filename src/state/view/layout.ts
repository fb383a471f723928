// How the terminal's rows are shared out.
import type { Panel } from '../dialogs/dialog.ts';
import type { ScreenState } from '../screen-state.ts';
import { dialogHintLines } from './dialog-hints.ts';
import { problemLinesOf, queryBarOf } from './query-bar.ts';

/** A rule, the full name, and a sentence that may take two lines. */
export function paneHeightOf({ size }: ScreenState): number {
  if (size.rows < 16) return 0;

  return size.columns < 120 ? 4 : 3;
}

function hintHeightOf(state: ScreenState): number {
  return state.dialog ? dialogHintLines(state.dialog, state).length : 1;
}

/** The screen row of the first ref: below the header, the query bar and the column titles. */
export function listStartOf(state: ScreenState): number {
  return 1 + queryBarOf(state).length + Math.max(1, problemLinesOf(state).length);
}

export function listHeightOf(state: ScreenState): number {
  return Math.max(
    1,
    state.size.rows - listStartOf(state) - paneHeightOf(state) - hintHeightOf(state),
  );
}

/** What the header, the title, the head, two rules and the hints leave for a panel's body. */
export function panelHeightOf(state: ScreenState, { head = [] }: Panel): number {
  return Math.max(1, state.size.rows - 4 - head.length - hintHeightOf(state));
}

export function lastPositionOf(state: ScreenState): number {
  const panel = state.dialog?.panel?.(state);
  if (!panel) return 0;

  return Math.max(0, panel.body.length - (panel.isMenu ? 1 : panelHeightOf(state, panel)));
}
