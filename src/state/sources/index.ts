import { LOST } from './lost.ts';
import type { RowSource } from './row-source.ts';
import type { SourceTab } from './source-tab.ts';
import { WORKTREES } from './worktrees.ts';

/** In the order of their tabs, which stand between Tags and All. */
export const SOURCES: readonly RowSource[] = [WORKTREES, LOST];

export function sourceBehind(tab: SourceTab | undefined): RowSource | undefined {
  return SOURCES.find((source) => source === tab);
}
