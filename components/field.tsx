import { Box, Text } from 'ink';
import TextInput from 'ink-text-input';
import { widthOfLine, type FieldLine } from '../src/state/view/line.ts';
import { printable } from '../src/text/printable.ts';
import { graphemesOf, headOf, tailOf, widthOf } from '../src/text/width.ts';
import { PaintedLine } from './lines.tsx';
import type { Theme } from './theme.ts';

/** Keys reach a field through the screen's state, which keeps a burst of them in order. */
function ignoreChange(): void {}

/** A text field that scrolls sideways to keep its cursor in sight. */
export function Field({ line, width, theme }: { line: FieldLine; width: number; theme: Theme }) {
  const { label, field, placeholder = '', trailer = [] } = line;
  const room = Math.max(1, width - widthOfLine(label) - widthOfLine(trailer) - 1);
  const before = tailOf(printable(field.before), room - 2);
  const [underCursor, ...after] = graphemesOf(
    headOf(printable(field.after), room - widthOf(before)),
  );

  return (
    <Box height={1}>
      <Box width={widthOfLine(label)} flexShrink={0}>
        <PaintedLine line={label} theme={theme} />
      </Box>
      <Box flexGrow={1}>
        <Text wrap="truncate">
          {/* The key puts its own cursor back at the end of the text whenever that changes. */}
          <TextInput
            key={before}
            value={before}
            showCursor={underCursor === undefined}
            placeholder={
              theme.hasColor && underCursor === undefined ? headOf(` ${placeholder}`, room) : ''
            }
            onChange={ignoreChange}
          />
          <Text inverse>{underCursor}</Text>
          {after.join('')}
        </Text>
      </Box>
      {trailer.length > 0 && (
        <Box width={widthOfLine(trailer)} flexShrink={0}>
          <PaintedLine line={trailer} theme={theme} />
        </Box>
      )}
    </Box>
  );
}
