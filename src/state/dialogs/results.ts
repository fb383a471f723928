import type { RowResult } from '../../apply/apply-plan.ts';
import { labelerFor } from '../../plan/wording.ts';
import { show } from '../controls.ts';
import { entryLines, type Entry } from '../view/entries.ts';
import { span } from '../view/line.ts';
import { remembering, type Dialog } from './dialog.ts';

const GLYPHS = { failed: span('×', 'bad'), skipped: span('·', 'muted'), done: span('✓', 'good') };

/** Each ref's fate, for when some turned out otherwise than the plan said. */
export function resultsDialog(title: string, results: readonly RowResult[]): Dialog {
  const labelOf = labelerFor(results.map(({ row }) => row));
  const entries = Object.entries(GLYPHS).flatMap(([wanted, glyph]) =>
    results
      .filter(({ status }) => status === wanted)
      .map(({ row, status, remark }): Entry => ({
        glyph,
        label: labelOf(row),
        text: remark ? `${status}: ${remark}` : status,
        notes: [],
      })),
  );
  const body = remembering((width: number) => entries.flatMap(entryLines(entries, width)));

  return {
    panel: ({ size }) => ({ title, body: body(size.columns) }),
    bindings: () => [{ keys: ['enter'], run: (controls) => show(controls, null) }],
  };
}
