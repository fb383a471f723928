import { asksFor } from '../../engine/query/term.ts';
import { shortId } from '../../model/ref.ts';
import { lookUp } from '../../model/snapshot.ts';
import { display } from '../../text/printable.ts';
import { formatCount } from '../../text/words.ts';
import type { Panel } from '../dialogs/dialog.ts';
import { refAtCursor, type Notice, type ScreenState, type Size } from '../screen-state.ts';
import { subjectCellOf } from './cells.ts';
import { explainEmptyList } from './empty-list.ts';
import { explain, lifeOf } from './explain.ts';
import { headerOf } from './header.ts';
import { hintLinesOf } from './hints.ts';
import { listHeightOf, paneHeightOf, panelHeightOf } from './layout.ts';
import {
  cutEnd,
  cutMiddle,
  gap,
  paragraph,
  span,
  widthOfLine,
  type FieldLine,
  type Line,
  type Role,
} from './line.ts';
import { problemLinesOf, queryBarOf } from './query-bar.ts';
import { tableOf } from './table.ts';

/** The whole screen. No line is wider than the terminal, and together they are no taller. */
export interface Frame extends Regions {
  readonly size: Size;
  /** The body is the table of refs, not a dialog's. */
  readonly isTable: boolean;
}

interface Regions {
  readonly top: readonly (Line | FieldLine)[];
  /** It may be shorter than its room. */
  readonly body: readonly Line[];
  readonly bottom: readonly Line[];
}

const TONES: Record<Notice['tone'], Role[]> = { good: ['good'], plain: [], bad: ['bad'] };

function rule(width: number, remark?: string | null): Line {
  const label = remark ? cutEnd([span(` ${remark} `, 'muted')], width - 6) : [];

  return [
    span(` ${'─'.repeat(Math.max(0, width - 3 - widthOfLine(label)))}`, 'muted'),
    ...label,
    span('─', 'muted'),
  ];
}

function noticeLines({ notice, size }: ScreenState): Line[] {
  return notice
    ? paragraph(notice.text, size.columns, ...TONES[notice.tone]).slice(
        0,
        Math.max(1, size.rows - 6),
      )
    : [];
}

function cursorLines(state: ScreenState): Line[] {
  const { repo, details, size } = state;
  const ref = refAtCursor(state);
  if (!ref) return [];

  const story =
    details?.ref.name === ref.name && details.ref.oid === ref.oid ? details.story : null;
  const life = story && lifeOf(ref, story, repo);

  return [
    [
      ...cutMiddle([span(` ${display(ref.name)}`, 'strong')], size.columns - 10),
      span(`  ${shortId(ref.oid ?? '')}  ${subjectCellOf(ref, repo).text}`, 'muted'),
    ],
    ...paragraph(explain(ref, repo) + (life ? ` Lived ${life}.` : ''), size.columns),
  ];
}

/** A notice takes the pane's place, and more room if it needs it. */
function paneOf(state: ScreenState): Line[] {
  const { notice, activity, size } = state;
  const height = paneHeightOf(state);
  const lines = [
    rule(size.columns, activity),
    ...(notice ? noticeLines(state) : cursorLines(state)),
  ];

  return Array.from(
    { length: notice ? Math.max(height, lines.length) : height },
    (_, index) => lines[index] ?? [],
  );
}

/** Under `is:broken`, the problems that have no row to show them. */
function strayProblems({ list, problems, repo, size }: ScreenState): Line[] {
  if (!asksFor(list.query.terms, 'broken')) return [];

  return problems
    .filter(({ ref }) => ref === null || !lookUp(repo.snapshot, ref))
    .slice(0, size.rows)
    .flatMap(({ message }) => paragraph(`! ${message}`, size.columns, 'bad'));
}

function listFrame(state: ScreenState): Regions {
  const { list, size } = state;
  const { titles, rows } = tableOf(state, listHeightOf(state));
  const body = [...rows, ...strayProblems(state)];

  return {
    top: [
      headerOf(state),
      ...queryBarOf(state),
      ...(list.problems.length > 0 ? problemLinesOf(state) : [titles]),
    ],
    body:
      body.length > 0
        ? body
        : [
            [],
            ...paragraph(explainEmptyList(state), size.columns - 3, 'muted').map((line) => [
              gap(3),
              ...line,
            ]),
          ],
    bottom: [...paneOf(state), ...hintLinesOf(state)],
  };
}

function panelFrame(state: ScreenState, panel: Panel): Regions {
  const { title, head = [], body, isMenu } = panel;
  const { columns } = state.size;
  const height = panelHeightOf(state, panel);
  const position = Math.min(state.position, body.length - 1);
  const first = Math.max(
    0,
    Math.min(isMenu ? position - Math.floor(height / 2) : position, body.length - height),
  );
  const shown = body.slice(first, first + height);
  const extent =
    body.length > height
      ? `↑↓ ${formatCount(first + 1)}-${formatCount(first + shown.length)} of ${formatCount(body.length)}`
      : null;

  return {
    top: [
      headerOf(state),
      (title.includes(' ') ? cutEnd : cutMiddle)([span(` ${title}`, 'strong')], columns),
      ...head,
      rule(columns),
    ],
    body: isMenu
      ? shown.map((line, offset) => [
          span(first + offset === position ? ' ▌ ' : '   ', 'accent'),
          ...line,
        ])
      : shown,
    bottom: [rule(columns, extent), ...noticeLines(state), ...hintLinesOf(state)],
  };
}

export function frameOf(state: ScreenState): Frame {
  const { columns, rows } = state.size;
  const panel = state.dialog?.panel?.(state);
  const frame = panel ? panelFrame(state, panel) : listFrame(state);
  const fit = (line: Line) => cutEnd(line, columns);

  const bottom = frame.bottom.slice(-Math.max(1, rows - 2)).map(fit);
  const top = frame.top
    .slice(0, rows - bottom.length)
    .map((line) => ('field' in line ? line : fit(line)));

  return {
    size: state.size,
    isTable: !panel,
    top,
    bottom,
    body: frame.body.slice(0, rows - top.length - bottom.length).map(fit),
  };
}
