import { isDeepStrictEqual } from 'node:util';
import { Box, Text } from 'ink';
import { memo } from 'react';
import type { Line } from '../src/display/span.ts';
import { GAP, GUTTER, spanOf, type TableRow } from './content/table.ts';
import { useTheme } from './hooks.ts';
import { Row, Spans } from './text.tsx';

export function Cells({ cells, widths }: { cells: readonly Line[]; widths: readonly number[] }) {
  return cells.map((cell, index) => (
    <Box key={index} width={widths[index]} marginRight={GAP} flexShrink={0}>
      <Spans spans={cell} />
    </Box>
  ));
}

/** Its props are made anew for each frame, so they are compared by value. */
export const RefRow = memo(function RefRow({
  row,
  widths,
}: {
  row: TableRow;
  widths: readonly number[];
}) {
  const theme = useTheme();

  return (
    <Row>
      <Box width={GUTTER} flexShrink={0}>
        <Text>
          {row.isCursor ? <Text {...theme.accent}>▌</Text> : ' '}
          {row.mark === ' ' ? ' ' : <Text {...theme.warn}>{row.mark}</Text>}
          {row.badge && <Text {...theme.accent}>{row.badge}</Text>}
        </Text>
      </Box>
      <Cells cells={row.cells} widths={row.isFolder ? [spanOf(widths)] : widths} />
    </Row>
  );
}, isDeepStrictEqual);
