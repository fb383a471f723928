import { subjectCellOf } from '../../src/display/cells.ts';
import { explain, lifeOf } from '../../src/display/explain.ts';
import {
  cutEnd,
  cutMiddle,
  span,
  wrapLines,
  type Line,
  type Role,
} from '../../src/display/span.ts';
import { shortId } from '../../src/model/ref.ts';
import {
  detailsOf,
  refAtCursor,
  type Notice,
  type ScreenState,
  type Size,
} from '../../src/state/screen-state.ts';
import { display } from '../../src/text/printable.ts';

const MARGIN = span(' ');
const TONES: Record<Notice['tone'], Role[]> = { good: ['good'], plain: [], bad: ['bad'] };

/** The lines below the rule: the full name, and a sentence that may take two. Null for no pane. */
function usualHeightOf({ columns, rows }: Size): number | null {
  if (rows < 16) return null;

  return columns < 120 ? 3 : 2;
}

export function noticeLinesOf({ notice, size }: ScreenState): Line[] {
  if (!notice) return [];

  return wrapLines(notice.text, size.columns - 2)
    .slice(0, Math.max(1, size.rows - 6))
    .map((line) => [span(line, ...TONES[notice.tone])]);
}

function cursorLinesOf(state: ScreenState): Line[] {
  const { repo, size } = state;
  const ref = refAtCursor(state);
  if (!ref) return [];

  const name = cutMiddle([MARGIN, span(display(ref.name), 'strong')], size.columns - 10).slice(1);
  const tip = span(`  ${shortId(ref.oid ?? '')}  ${subjectCellOf(ref, repo).text}`, 'muted');
  const story = detailsOf(state, ref)?.story;
  const life = story && lifeOf(ref, story, repo);
  const sentence = explain(ref, repo) + (life ? ` Lived ${life}.` : '');

  return [
    cutEnd([...name, tip], size.columns - 1),
    ...wrapLines(sentence, size.columns - 2).map((line) => [span(line)]),
  ];
}

/** The pane tells of the ref under the cursor. A notice takes its place, and more room if needed. */
export function paneOf(state: ScreenState): { height: number; lines: Line[] } | null {
  const height = usualHeightOf(state.size);

  if (state.notice) {
    const lines = noticeLinesOf(state);

    return { height: Math.max(height ?? 0, lines.length), lines };
  }

  return height === null ? null : { height, lines: cursorLinesOf(state).slice(0, height) };
}

/** A remark at the right end of a rule. */
export function ruleLabelOf(remark: string | null | undefined, columns: number): Line {
  return remark ? [...cutEnd([span(` ${remark} `, 'muted')], columns - 6), span('─', 'muted')] : [];
}
