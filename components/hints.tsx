import { Box } from 'ink';
import { span, widthOfLine } from '../src/display/span.ts';
import { workInFront, type Busy, type ScreenState } from '../src/state/screen-state.ts';
import { dialogHintsOf, hintOf, listHintsOf } from './content/hints.ts';
import { Row, Spans } from './text.tsx';

function BusyLine({ busy, columns }: { busy: Busy; columns: number }) {
  const cancel = busy.canCancel ? [span(' '), ...hintOf('escape', 'cancel')] : [];

  return (
    <Row indent={1}>
      <Spans spans={[span(busy.label)]} width={columns - 1 - widthOfLine(cancel)} />
      <Spans spans={cancel} />
    </Row>
  );
}

export function Hints({ state }: { state: ScreenState }) {
  const { dialog, size } = state;
  const busy = workInFront(state);
  if (busy) return <BusyLine busy={busy} columns={size.columns} />;

  if (!dialog) {
    return (
      <Row>
        <Spans spans={listHintsOf(state).flat()} width={size.columns} />
      </Row>
    );
  }

  return (
    <Box flexShrink={0} flexWrap="wrap">
      {dialogHintsOf(dialog, state).map((hint, index) => (
        <Spans key={index} spans={hint} width={size.columns} />
      ))}
    </Box>
  );
}
