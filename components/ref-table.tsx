import { Box, measureElement } from 'ink';
import { useLayoutEffect } from 'react';
import { needsRowOrFolder } from '../src/state/actions/availability.ts';
import type { ScreenState } from '../src/state/screen-state.ts';
import { problemLinesOf, PROMPT_WIDTH } from './content/query-bar.ts';
import { GUTTER, tableOf } from './content/table.ts';
import { tableNoteOf } from './content/table-note.ts';
import { useClick, useScreen } from './hooks.ts';
import { Cells, RefRow } from './ref-row.tsx';
import { Lines, Row } from './text.tsx';

export function RefTable({ state }: { state: ScreenState }) {
  const { store } = useScreen();
  const { widths, titles, rows } = tableOf(state);
  const problem = problemLinesOf(state);

  const body = useClick((column, row) => {
    if (row >= rows.length) return;

    store.dispatch({ type: 'move', by: state.top + row - state.cursor });
    if (column >= GUTTER - 1) store.dispatch({ type: 'toggle fold' });
    else if (!needsRowOrFolder(store.state)) store.dispatch({ type: 'mark one' });
  });

  // The store scrolls, pages and loads by the height that Ink's layout leaves for the rows.
  useLayoutEffect(() => {
    const listHeight = Math.max(1, measureElement(body.current!).height);
    if (listHeight !== state.listHeight) store.dispatch({ type: 'set', values: { listHeight } });
  });

  return (
    <>
      {problem.length > 0 ? (
        <Lines lines={problem} indent={PROMPT_WIDTH} />
      ) : (
        <Row indent={GUTTER}>
          <Cells cells={titles} widths={widths} />
        </Row>
      )}
      <Box ref={body} flexDirection="column" flexGrow={1} flexBasis={0} overflowY="hidden">
        {/* Keyed by place in the list: scrolling keeps its rows, and a search reuses their boxes. */}
        {rows.map((row, offset) => (
          <RefRow key={state.top + offset} row={row} widths={widths} />
        ))}
        <Lines {...tableNoteOf(state)} />
      </Box>
    </>
  );
}
