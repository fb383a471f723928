import { span } from '../../src/display/span.ts';
import type { DetailsDialog } from '../../src/state/dialogs/dialog.ts';
import { detailItemsOf, isStop, refInSight, sideDiffWidthOf } from '../../src/state/looking.ts';
import { chosen, type ScreenState } from '../../src/state/screen-state.ts';
import { display } from '../../src/text/printable.ts';
import { excerptOf, SIDE_MARGINS } from '../content/preview.ts';
import { Side } from '../preview.tsx';
import { Paragraph, Row, Spans } from '../text.tsx';
import { Panel, Windowed } from './panel.tsx';

function ChosenDiff({ state, width }: { state: ScreenState; width: number }) {
  const lines = excerptOf(state, width - SIDE_MARGINS).slice(0, state.size.rows);

  return (
    <Side width={width}>
      {lines.map((line, index) => (
        <Row key={index}>
          <Spans spans={line} width={width - SIDE_MARGINS} />
        </Row>
      ))}
    </Side>
  );
}

export function Details({ dialog, state }: { dialog: DetailsDialog; state: ScreenState }) {
  const title = display(dialog.ref.name);

  if (!refInSight(state)) {
    return (
      <Panel title={title}>
        <Paragraph tone="muted">It no longer exists.</Paragraph>
      </Panel>
    );
  }

  const items = detailItemsOf(state);
  const stops = items.flatMap((item, top) => (isStop(item) ? { top, height: 1 } : []));
  const cursor = chosen(stops, state)?.top;
  const sideWidth = sideDiffWidthOf(state.size);
  const side = sideWidth > 0 && <ChosenDiff state={state} width={sideWidth} />;

  return (
    <Panel title={title} stops={stops} side={side}>
      <Windowed items={items}>
        {({ line }, index) => (
          <Row>
            <Spans
              spans={[span(index === cursor ? ' ▌ ' : '   ', 'accent'), ...line]}
              width={state.size.columns - sideWidth}
            />
          </Row>
        )}
      </Windowed>
    </Panel>
  );
}
