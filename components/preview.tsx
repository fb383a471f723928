import { Box } from 'ink';
import type { ReactNode } from 'react';
import { previewWidthOf } from '../src/state/looking.ts';
import type { ScreenState } from '../src/state/screen-state.ts';
import { previewWindowOf, SIDE_MARGINS } from './content/preview.ts';
import { useScrollKeys } from './hooks.ts';
import { Lines } from './text.tsx';

/** A column at the right, behind a line. */
export function Side({ width, children }: { width: number; children: ReactNode }) {
  return (
    <Box
      width={width}
      flexShrink={0}
      flexDirection="column"
      paddingLeft={1}
      borderStyle="single"
      borderDimColor
      borderTop={false}
      borderRight={false}
      borderBottom={false}
    >
      {children}
    </Box>
  );
}

/** The preview beside the list. Below the list, it is part of the pane. */
export function Preview({ state }: { state: ScreenState }) {
  const width = previewWidthOf(state);

  // It is as high as the table's rows and their titles.
  const { lines, last } = previewWindowOf(state, width - SIDE_MARGINS, state.listHeight + 1);
  useScrollKeys(last);

  return (
    <Side width={width}>
      <Lines lines={lines} />
    </Side>
  );
}
