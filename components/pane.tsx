import { Box } from 'ink';
import type { ScreenState } from '../src/state/screen-state.ts';
import { paneOf } from './content/pane.ts';
import { useScrollKeys } from './hooks.ts';
import { Lines, Rule } from './text.tsx';

export function Pane({ state }: { state: ScreenState }) {
  const pane = paneOf(state);
  useScrollKeys(pane?.last ?? null);
  if (!pane) return null;

  return (
    <Box flexDirection="column" flexShrink={0} marginTop={-pane.overlap}>
      <Rule remark={state.activity} />
      <Box flexDirection="column" height={pane.height} flexShrink={0}>
        <Lines lines={pane.lines} indent={1} />
      </Box>
    </Box>
  );
}
