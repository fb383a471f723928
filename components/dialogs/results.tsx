import { useMemo } from 'react';
import type { RowResult } from '../../src/apply/apply-plan.ts';
import { span } from '../../src/display/span.ts';
import { labelerFor } from '../../src/plan/wording.ts';
import { Entries, type Entry } from './entries.tsx';
import { Panel } from './panel.tsx';

const GLYPHS = { failed: span('×', 'bad'), skipped: span('·', 'muted'), done: span('✓', 'good') };

function entriesOf(results: readonly RowResult[]): Entry[] {
  const labelOf = labelerFor(results.map(({ row }) => row));

  return Object.entries(GLYPHS).flatMap(([wanted, glyph]) =>
    results
      .filter(({ status }) => status === wanted)
      .map(({ row, status, remark }) => ({
        glyph,
        label: labelOf(row),
        remarks: [span(remark ? `${status}: ${remark}` : status, 'muted')],
      })),
  );
}

/** Each ref's fate, for when some turned out otherwise than the plan said. */
export function Results({ title, results }: { title: string; results: readonly RowResult[] }) {
  const entries = useMemo(() => entriesOf(results), [results]);

  return (
    <Panel title={title}>
      <Entries entries={entries} />
    </Panel>
  );
}
