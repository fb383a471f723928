import { Box } from 'ink';
import type { Frame } from '../src/state/view/frame.ts';
import { Field } from './field.tsx';
import { Lines, PaintedLine } from './lines.tsx';
import type { Theme } from './theme.ts';

export function App({ frame, theme }: { frame: Frame; theme: Theme }) {
  const { top, body, bottom, size } = frame;
  const { columns, rows } = size;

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
