import { Box } from 'ink';
import type { ScreenState } from '../src/state/screen-state.ts';
import { frameOf } from '../src/state/view/frame.ts';
import { Field } from './field.tsx';
import { Lines, PaintedLine } from './lines.tsx';
import type { Theme } from './theme.ts';

export function App({ state, theme }: { state: ScreenState; theme: Theme }) {
  const { columns, rows } = state.size;
  const { top, body, bottom } = frameOf(state);

  return (
    <Box flexDirection="column" width={columns} height={rows}>
      {top.map((line, row) =>
        'field' in line ? (
          <Field key={row} line={line} width={columns} theme={theme} />
        ) : (
          <PaintedLine key={row} line={line} theme={theme} />
        ),
      )}
      <Lines lines={body} theme={theme} grows />
      <Lines lines={bottom} theme={theme} />
    </Box>
  );
}
