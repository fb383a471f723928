import { Box, Text, Transform } from 'ink';
import type { Line } from '../src/state/view/line.ts';
import type { Theme } from './theme.ts';

/**
 * A line that is already cut to fit. It reaches Ink through a transform because Ink would otherwise
 * measure it again, and keep every text that it has ever measured in a cache that is never emptied.
 */
export function PaintedLine({ line, theme }: { line: Line; theme: Theme }) {
  return (
    <Transform transform={() => theme.paint(line)}>
      <Text>.</Text>
    </Transform>
  );
}

export function Lines({
  lines,
  theme,
  grows = false,
}: {
  lines: readonly Line[];
  theme: Theme;
  grows?: boolean;
}) {
  return (
    <Box flexDirection="column" flexGrow={grows ? 1 : 0}>
      {lines.map((line, row) => (
        <PaintedLine key={row} line={line} theme={theme} />
      ))}
    </Box>
  );
}
