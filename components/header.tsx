import { Box } from 'ink';
import type { Line } from '../src/display/span.ts';
import { isPanel } from '../src/state/dialogs/dialog.ts';
import type { ScreenState } from '../src/state/screen-state.ts';
import { headerOf } from './content/header.ts';
import { useClick, useScreen } from './hooks.ts';
import { Row, Spans } from './text.tsx';

function Tab({ label, onClick }: { label: Line; onClick: () => void }) {
  return (
    <Box ref={useClick(onClick)}>
      <Spans spans={label} />
    </Box>
  );
}

export function Header({ state }: { state: ScreenState }) {
  const { store } = useScreen();
  const { lead, tabs, alarm } = headerOf(state);

  function choose(index: number): void {
    if (!isPanel(state.dialog)) store.dispatch({ type: 'tab', index });
  }

  return (
    <Row>
      <Spans spans={lead} />
      {tabs.map((label, index) => (
        <Tab key={index} label={label} onClick={() => choose(index)} />
      ))}
      <Spans spans={alarm} />
    </Row>
  );
}
