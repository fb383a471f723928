import { Fragment, useMemo } from 'react';
import { span, type Line } from '../../src/display/span.ts';
import { displayName } from '../../src/model/ref.ts';
import { GROUPS, type Plan as PlanData } from '../../src/plan/plan.ts';
import { GROUP_TITLES, labelerFor, titleOf } from '../../src/plan/wording.ts';
import type { PlanDialog } from '../../src/state/dialogs/dialog.ts';
import { remotesIn } from '../../src/state/dialogs/plan.ts';
import { display } from '../../src/text/printable.ts';
import { formatCount } from '../../src/text/words.ts';
import { useColumns } from '../hooks.ts';
import { Paragraph, Row, Spans } from '../text.tsx';
import { Entries, entryOf, GROUP_ROLES, widestLabelOf, type Entry } from './entries.tsx';
import { Panel } from './panel.tsx';

interface Section {
  readonly heading: Line;
  readonly entries: readonly Entry[];
}

export function nameRemotes(dialog: PlanDialog): string {
  return remotesIn(dialog).map(display).join(' and ');
}

function summaryOf({ rows }: PlanData): string {
  return GROUPS.flatMap((group) => {
    const count = rows.filter((row) => row.group === group).length;

    return count > 0 ? `${formatCount(count)} ${GROUP_TITLES[group].toLowerCase()}` : [];
  }).join(' · ');
}

export function planTitleOf(dialog: PlanDialog): string {
  const { plan } = dialog;
  const remotes = nameRemotes(dialog);
  const subject = titleOf(plan);
  const title = subject.includes(remotes) ? subject : `${subject}, also on ${remotes}`;
  const summary = plan.intent.kind === 'track' ? '' : summaryOf(plan);

  return summary ? `${title}  ·  ${summary}` : title;
}

/** What needs attention comes first, so that a long safe group cannot push it out of sight. */
function sectionsOf({ rows, aside = [] }: PlanData, includeAtRisk: boolean): Section[] {
  const labelOf = labelerFor(rows);
  const fates = {
    safe: '',
    'at-risk': includeAtRisk ? 'included' : 'skipped unless you press f',
    blocked: 'skipped',
  };

  const groups = (['at-risk', 'blocked', 'safe'] as const).map((group) => {
    const members = rows.filter((row) => row.group === group);
    const title = `${GROUP_TITLES[group]} (${formatCount(members.length)})`;

    return {
      heading: [span(title, GROUP_ROLES[group], 'strong'), span(`  ${fates[group]}`, 'muted')],
      entries: members.map((row) => entryOf(row, labelOf(row))),
    };
  });
  const leftAlone = {
    heading: [span(`Left alone (${formatCount(aside.length)})`, 'strong')],
    entries: aside.map(({ name, reason }) => ({
      glyph: span('·', 'muted'),
      label: displayName(name),
      remarks: [span(reason, 'muted')],
    })),
  };

  return [...groups, leftAlone].filter(({ entries }) => entries.length > 0);
}

export function PlanRows({ plan, includeAtRisk }: { plan: PlanData; includeAtRisk: boolean }) {
  const columns = useColumns();
  const sections = useMemo(() => sectionsOf(plan, includeAtRisk), [plan, includeAtRisk]);
  const labelWidth = useMemo(
    () => widestLabelOf(sections.flatMap(({ entries }) => entries)),
    [sections],
  );

  return sections.map(({ heading, entries }, index) => (
    <Fragment key={index}>
      {index > 0 && <Row />}
      <Row indent={1}>
        <Spans spans={heading} width={columns - 1} />
      </Row>
      <Entries entries={entries} labelWidth={labelWidth} />
    </Fragment>
  ));
}

export function HookNote({ dialog }: { dialog: PlanDialog }) {
  return dialog.skipsHook && <Paragraph tone="warn">The pre-push hook will be skipped.</Paragraph>;
}

export function Plan({ dialog }: { dialog: PlanDialog }) {
  return (
    <Panel title={planTitleOf(dialog)} head={<HookNote dialog={dialog} />}>
      <PlanRows plan={dialog.plan} includeAtRisk={dialog.includeAtRisk} />
    </Panel>
  );
}
