// The yardstick for a key: the least that an Ink program does to redraw a coloured screen.
import { Box, render, Text, useInput } from 'ink';
import { useState } from 'react';

function Bare() {
  const [count, setCount] = useState(0);
  const { columns, rows } = process.stdout;

  useInput(() => setCount((previous) => previous + 1));

  return (
    <Box flexDirection="column">
      {Array.from({ length: rows - 1 }, (_, row) => (
        <Text key={row}>
          <Text bold>{`feature/branch-${count + row}`.padEnd(40)}</Text>
          <Text color="green">{'merged'.padEnd(14)}</Text>
          <Text dimColor>{'14mo  Author'.padEnd(30)}</Text>
          {`frame ${count};`.padEnd(columns - 90, '.')}
        </Text>
      ))}
    </Box>
  );
}

render(<Bare />, { maxFps: 1000 });
