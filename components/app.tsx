import { Box } from 'ink';
import { isPanel } from '../src/state/dialogs/dialog.ts';
import { previewPlaceOf } from '../src/state/looking.ts';
import { besidePreview } from './content/preview.ts';
import { OpenDialog } from './dialogs/open-dialog.tsx';
import { Header } from './header.tsx';
import { Hints } from './hints.tsx';
import { useScreenState } from './hooks.ts';
import { Pane } from './pane.tsx';
import { Preview } from './preview.tsx';
import { QueryBar } from './query-bar.tsx';
import { RefTable } from './ref-table.tsx';

export function App() {
  const state = useScreenState((whole) => whole);
  const { size, dialog } = state;
  const tableState = besidePreview(state);

  return (
    <Box flexDirection="column" width={size.columns} height={size.rows}>
      {/* Where the terminal is too low for everything, this gives way and the hints stay. */}
      <Box flexDirection="column" flexGrow={1} flexBasis={0} overflowY="hidden">
        <Header state={state} />
        {isPanel(dialog) ? (
          <OpenDialog dialog={dialog} state={state} />
        ) : (
          <>
            <QueryBar state={state} />
            <Box flexGrow={1} flexBasis={0} overflowY="hidden">
              <Box flexDirection="column" width={tableState.size.columns} flexShrink={0}>
                <RefTable state={tableState} />
              </Box>
              {previewPlaceOf(state) === 'beside' && <Preview state={state} />}
            </Box>
            <Pane state={state} />
          </>
        )}
      </Box>
      <Hints state={state} />
    </Box>
  );
}
