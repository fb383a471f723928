import { Box } from 'ink';
import type { ScreenState } from '../src/state/screen-state.ts';
import { paneOf } from './content/pane.ts';
import { Lines, Rule } from './text.tsx';

export function Pane({ state }: { state: ScreenState }) {
  const pane = paneOf(state);
  if (!pane) return null;

  return (
    <>
      <Rule remark={state.activity} />
      <Box flexDirection="column" height={pane.height} flexShrink={0}>
        <Lines lines={pane.lines} indent={1} />
      </Box>
    </>
  );
}
