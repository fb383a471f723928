import { displayName, type RefName } from '../../model/ref.ts';
import { remotesOf } from '../../model/upstream.ts';
import { actionOf } from '../../plan/intent.ts';
import { VERBS } from '../../plan/operations.ts';
import {
  GROUPS,
  includedRows,
  remotesChangedBy,
  type Group,
  type Plan,
  type PlanRow,
} from '../../plan/plan.ts';
import { describePush, GROUP_TITLES, labelerFor, titleOf } from '../../plan/wording.ts';
import { display } from '../../text/printable.ts';
import { formatCount } from '../../text/words.ts';
import { show, tell, type Controls } from '../controls.ts';
import type { ScreenState } from '../screen-state.ts';
import { fieldWith, textIn, type TextField } from '../text-field.ts';
import { entryLines, type Entry } from '../view/entries.ts';
import { paragraph, span, type Line, type Role } from '../view/line.ts';
import { remembering, type Binding, type Dialog, type Propose } from './dialog.ts';

export interface PlanActions {
  readonly apply: (controls: Controls, includeAtRisk: boolean) => void;
  readonly replan: Propose;
  /** Where Esc leads. Default: to the list. */
  readonly back?: Dialog;
}

/** The keys of a plan, for help and the keys page. */
export const PLAN_KEYS = [
  ['y', 'apply the plan'],
  ['f', 'include the refs that are at risk, or leave them again'],
  ['p', "include the server, or leave it again; applying then asks you to type 'yes'"],
  ['e', 'in a clean-up, mark the proposed branches in the list, to leave some out'],
  ['a', 'in a clean-up, mark the branches left alone, to look at them in the list'],
  ['escape', 'cancel'],
] as const;

const ROLES: Record<Group, Role> = { safe: 'good', 'at-risk': 'warn', blocked: 'bad' };
const GLYPHS: Record<Group, string> = { safe: '✓', 'at-risk': '!', blocked: '×' };

export function entryOf(row: PlanRow, label: string): Entry {
  return {
    glyph: span(GLYPHS[row.group], ROLES[row.group]),
    label,
    text: row.reason,
    notes: [
      ...(row.push ? [span(describePush(row.push), 'warn')] : []),
      ...row.notes.map((note) => span(note, 'muted')),
    ],
  };
}

/** What needs attention comes first, so that a long safe group cannot push it out of sight. */
function bodyOf({ rows, aside = [] }: Plan, includeAtRisk: boolean, width: number): Line[] {
  const labelOf = labelerFor(rows);
  const fates = {
    safe: '',
    'at-risk': includeAtRisk ? 'included' : 'skipped unless you press f',
    blocked: 'skipped',
  };

  const groups = (['at-risk', 'blocked', 'safe'] as const).map((group) => ({
    heading: (count: string) => [
      span(` ${GROUP_TITLES[group]} (${count})`, ROLES[group], 'strong'),
      span(`  ${fates[group]}`, 'muted'),
    ],
    entries: rows.filter((row) => row.group === group).map((row) => entryOf(row, labelOf(row))),
  }));
  const leftAlone = {
    heading: (count: string) => [span(` Left alone (${count})`, 'strong')],
    entries: aside.map(({ name, reason }): Entry => ({
      glyph: span('·', 'muted'),
      label: displayName(name),
      text: reason,
      notes: [],
    })),
  };

  const sections = [...groups, leftAlone].filter(({ entries }) => entries.length > 0);
  const layOut = entryLines(
    sections.flatMap(({ entries }) => entries),
    width,
  );

  return sections.flatMap(({ heading, entries }, index) => [
    ...(index > 0 ? [[]] : []),
    heading(formatCount(entries.length)),
    ...entries.flatMap(layOut),
  ]);
}

function summaryOf({ rows }: Plan): string {
  return GROUPS.flatMap((group) => {
    const count = rows.filter((row) => row.group === group).length;

    return count > 0 ? `${formatCount(count)} ${GROUP_TITLES[group].toLowerCase()}` : [];
  }).join(' · ');
}

/** A key that leaves the plan for the list, with these refs marked. */
function marking(key: string, hint: string, refs: readonly { name: RefName }[]): Binding[] {
  function run(controls: Controls): void {
    controls.dispatch({ type: 'set marks', names: refs.map(({ name }) => name) });
    show(controls, null);
  }

  return refs.length > 0 ? [{ keys: [key], hint, run }] : [];
}

export function planDialog(plan: Plan, actions: PlanActions, includeAtRisk = false): Dialog {
  const { intent, aside = [] } = plan;
  const included = includedRows(plan, includeAtRisk);
  const remotes = remotesChangedBy(included).map(display).join(' and ');
  const hasRisk = plan.rows.some((row) => row.group === 'at-risk');
  const body = remembering((width: number) => bodyOf(plan, includeAtRisk, width));
  const includedBody = remembering((width: number) =>
    bodyOf({ intent, rows: included }, true, width),
  );
  const title = [
    titleOf(plan) + (remotes && !titleOf(plan).includes(remotes) ? `, also on ${remotes}` : ''),
    intent.kind !== 'track' && summaryOf(plan),
  ]
    .filter(Boolean)
    .join('  ·  ');

  /** A server is everyone's, so one key is not enough. */
  function askingForWord(field: TextField): Dialog {
    return {
      plan,
      escapeHint: 'back',
      input: {
        field,
        change: (controls, next) => show(controls, askingForWord(next), controls.state.position),
      },
      panel: ({ size }) => ({
        title,
        head: [
          ...paragraph(`This changes ${remotes} for everyone who uses it.`, size.columns, 'warn'),
          { label: [span(" Type 'yes' to go on: ", 'strong')], field },
        ],
        body: includedBody(size.columns),
      }),
      bindings: () => [
        {
          keys: ['enter'],
          hint: 'push',
          run: (controls) =>
            textIn(field).trim() === 'yes'
              ? actions.apply(controls, includeAtRisk)
              : tell(controls, 'plain', "Type 'yes', or press esc."),
        },
        { keys: ['escape'], run: (controls) => show(controls, dialog) },
      ],
    };
  }

  function confirm(controls: Controls): void {
    if (included.length === 0)
      tell(
        controls,
        'plain',
        hasRisk ? 'All that can go is at risk; f includes it.' : 'Nothing here can be applied.',
      );
    else if (remotes) show(controls, askingForWord(fieldWith('')));
    else actions.apply(controls, includeAtRisk);
  }

  function serverBinding({ repo }: ScreenState): Binding[] {
    if (!('push' in intent) || remotesOf(repo.snapshot.config).length === 0) return [];
    if (intent.kind === 'undo' && intent.push && !remotes) return [];
    if (intent.kind === 'delete' && plan.rows.every(({ group }) => group === 'blocked')) return [];

    const run = (controls: Controls) => actions.replan(controls, { ...intent, push: !intent.push });

    return [{ keys: ['p'], hint: intent.push ? 'leave the server' : 'also on the server', run }];
  }

  const dialog: Dialog = {
    plan,
    escapeHint: actions.back ? 'back' : 'cancel',
    panel: ({ size }) => ({ title, body: body(size.columns) }),
    bindings: (state) => [
      {
        keys: ['y'],
        hint:
          included.length > 0
            ? `${VERBS[actionOf(intent)][0]} ${formatCount(included.length)}`
            : undefined,
        run: confirm,
      },
      ...(hasRisk
        ? [
            {
              keys: ['f'],
              hint: includeAtRisk ? 'skip at-risk' : 'include at-risk',
              run: (controls: Controls) =>
                show(controls, planDialog(plan, actions, !includeAtRisk)),
            },
          ]
        : []),
      ...serverBinding(state),
      ...(intent.kind === 'clean'
        ? [...marking('e', 'edit', plan.rows), ...marking('a', 'mark left alone', aside)]
        : []),
      { keys: ['escape', 'n'], run: (controls) => show(controls, actions.back ?? null) },
    ],
  };

  return dialog;
}
