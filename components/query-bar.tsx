import { Box, Spacer, Text } from 'ink';
import { span } from '../src/display/span.ts';
import { editQuery, keepQuery } from '../src/state/dialogs/query.ts';
import type { ScreenState } from '../src/state/screen-state.ts';
import { PROMPT_WIDTH, queryBarOf } from './content/query-bar.ts';
import { useScreen } from './hooks.ts';
import { Lines, Spans } from './text.tsx';
import { TextField } from './text-field.tsx';

export function QueryBar({ state }: { state: ScreenState }) {
  const { store, theme } = useScreen();
  const { text, textWidth, beside, below } = queryBarOf(state);
  const field = state.dialog?.kind === 'query' ? state.dialog.field : null;

  return (
    <>
      <Box height={1} flexShrink={0} paddingX={1}>
        <Box width={PROMPT_WIDTH - 1} flexShrink={0}>
          <Text {...(field ? theme.accent : theme.muted)}>/</Text>
        </Box>
        {field ? (
          <TextField
            field={field}
            width={textWidth}
            placeholder="words, inactive-*, is:landed, age:>90d"
            onChange={(edited) => editQuery(store, edited)}
            onSubmit={() => keepQuery(store)}
          />
        ) : (
          <Spans spans={[span(text)]} width={textWidth} />
        )}
        <Spacer />
        <Spans spans={beside} />
      </Box>
      <Lines lines={below} indent={PROMPT_WIDTH} />
    </>
  );
}
