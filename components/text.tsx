// Text is cut and wrapped before Ink sees it, because Ink's own cuts can split a grapheme, and its
// wrapping starts lines with the space that it broke at.
import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import { cutEnd, wrapLines, type Line, type Role } from '../src/display/span.ts';
import { ruleLabelOf } from './content/pane.ts';
import { useColumns, useTheme } from './hooks.ts';
import { styleOf } from './theme.ts';

/** One line of the screen. */
export function Row({ indent = 0, children }: { indent?: number; children?: ReactNode }) {
  return (
    <Box height={1} flexShrink={0} paddingLeft={indent}>
      {children}
    </Box>
  );
}

/** Pieces of text, each in the style of its roles, cut to `width` if that is given. */
export function Spans({ spans, width }: { spans: Line; width?: number }) {
  const theme = useTheme();
  const shown = width === undefined ? spans : cutEnd(spans, width);

  // Most cells are one piece, and a second `Text` in each would double React's work on a row.
  if (shown.length === 1) {
    return (
      <Text wrap="truncate" {...styleOf(theme, shown[0]!.roles)}>
        {shown[0]!.text}
      </Text>
    );
  }

  return (
    <Text wrap="truncate">
      {shown.map(({ text, roles }, index) => (
        <Text key={index} {...styleOf(theme, roles)}>
          {text}
        </Text>
      ))}
    </Text>
  );
}

export function Lines({ lines, indent }: { lines: readonly Line[]; indent?: number }) {
  return lines.map((line, index) => (
    <Row key={index} indent={indent}>
      <Spans spans={line} />
    </Row>
  ));
}

/** Text that wraps at the edge of the screen, with a margin of one cell. */
export function Paragraph({ tone, children }: { tone?: Role; children: string }) {
  const theme = useTheme();
  const columns = useColumns();

  return (
    <Box flexShrink={0} minHeight={1} paddingLeft={1}>
      <Text {...(tone && theme[tone])}>{wrapLines(children, columns - 2).join('\n')}</Text>
    </Box>
  );
}

const LABEL_WIDTH = 14;

/** A short label, and text that wraps beside it. */
export function Labelled({
  label,
  width,
  children,
}: {
  label: ReactNode;
  width: number;
  children: string;
}) {
  return (
    <Box flexShrink={0}>
      <Box minWidth={LABEL_WIDTH} flexShrink={0} paddingX={1}>
        {label}
      </Box>
      <Text>{wrapLines(children, width - LABEL_WIDTH - 1).join('\n')}</Text>
    </Box>
  );
}

export function Rule({ remark }: { remark?: string | null }) {
  const columns = useColumns();

  return (
    <Box height={1} flexShrink={0} paddingX={1}>
      <Box
        flexGrow={1}
        borderStyle="single"
        borderDimColor
        borderLeft={false}
        borderRight={false}
        borderBottom={false}
      />
      <Spans spans={ruleLabelOf(remark, columns)} />
    </Box>
  );
}
