import type { RefName } from '../../model/ref.ts';
import { remotesOf } from '../../model/upstream.ts';
import { actionOf } from '../../plan/intent.ts';
import { VERBS } from '../../plan/operations.ts';
import { includedRows, remotesChangedBy } from '../../plan/plan.ts';
import { formatCount } from '../../text/words.ts';
import { show, tell, type Binding, type Controls, type DialogKeys } from '../controls.ts';
import { fieldWith, textIn } from '../input/text-field.ts';
import type { ScreenState } from '../screen-state.ts';
import type { Dialog, PlanDialog, PushDialog } from './dialog.ts';

/** The keys of a plan, for help and the keys page. */
export const PLAN_KEYS = [
  ['y', 'apply the plan'],
  ['f', 'include the refs that are at risk, or leave them again'],
  ['p', "include the server, or leave it again; applying then asks you to type 'yes'"],
  ['e', 'in a clean-up, mark the proposed branches in the list, to leave some out'],
  ['a', 'in a clean-up, mark the branches left alone, to look at them in the list'],
  ['escape', 'cancel'],
] as const;

/** The remotes that applying would change. */
export function remotesIn({ plan, includeAtRisk }: PlanDialog) {
  return remotesChangedBy(includedRows(plan, includeAtRisk));
}

function hasRisk({ plan }: PlanDialog): boolean {
  return plan.rows.some(({ group }) => group === 'at-risk');
}

function cancel(controls: Controls, next: Dialog | null): void {
  show(controls, next);
  controls.answer({ kind: 'cancel' });
}

function applyKey(dialog: PlanDialog): Binding {
  const { plan, includeAtRisk } = dialog;
  const count = includedRows(plan, includeAtRisk).length;

  if (count === 0) {
    const reason = hasRisk(dialog)
      ? 'All that can go is at risk; f includes it.'
      : 'Nothing here can be applied.';

    return { keys: ['y'], run: (controls) => tell(controls, 'plain', reason) };
  }

  return {
    keys: ['y'],
    hint: `${VERBS[actionOf(plan.intent)][0]} ${formatCount(count)}`,
    run: (controls) =>
      remotesIn(dialog).length > 0
        ? show(controls, { kind: 'push', review: dialog, field: fieldWith('') })
        : controls.answer({ kind: 'apply', includeAtRisk }),
  };
}

function riskKey(dialog: PlanDialog): Binding | null {
  if (!hasRisk(dialog)) return null;

  return {
    keys: ['f'],
    hint: dialog.includeAtRisk ? 'skip at-risk' : 'include at-risk',
    run: (controls) => show(controls, { ...dialog, includeAtRisk: !dialog.includeAtRisk }),
  };
}

function serverKey(dialog: PlanDialog, { repo }: ScreenState): Binding | null {
  const { intent, rows } = dialog.plan;

  if (!('push' in intent) || remotesOf(repo.snapshot.config).length === 0) return null;
  if (intent.kind === 'undo' && intent.push && remotesIn(dialog).length === 0) return null;
  if (intent.kind === 'delete' && rows.every(({ group }) => group === 'blocked')) return null;

  return {
    keys: ['p'],
    hint: intent.push ? 'leave the server' : 'also on the server',
    run: (controls) =>
      controls.answer({ kind: 'replan', intent: { ...intent, push: !intent.push } }),
  };
}

/** A key that leaves a clean-up for the list, with these refs marked. */
function markingKey(key: string, hint: string, refs: readonly { name: RefName }[]): Binding | null {
  function run(controls: Controls): void {
    controls.dispatch({ type: 'set marks', names: refs.map(({ name }) => name) });
    cancel(controls, null);
  }

  return refs.length > 0 ? { keys: [key], hint, run } : null;
}

export function planKeys(dialog: PlanDialog, state: ScreenState): DialogKeys {
  const { intent, rows, aside = [] } = dialog.plan;
  const isCleanUp = intent.kind === 'clean';
  const bindings: (Binding | null)[] = [
    applyKey(dialog),
    riskKey(dialog),
    serverKey(dialog, state),
    isCleanUp ? markingKey('e', 'edit', rows) : null,
    isCleanUp ? markingKey('a', 'mark left alone', aside) : null,
    { keys: ['escape', 'n'], run: (controls) => cancel(controls, dialog.back) },
  ];

  return {
    escapeHint: dialog.back ? 'back' : 'cancel',
    bindings: bindings.filter((binding) => binding !== null),
  };
}

export function submitPush(controls: Controls, { review, field }: PushDialog): void {
  if (textIn(field).trim() !== 'yes') return tell(controls, 'plain', "Type 'yes', or press esc.");

  controls.answer({ kind: 'apply', includeAtRisk: review.includeAtRisk });
}

export function pushKeys({ review }: PushDialog): DialogKeys {
  return {
    submitHint: 'push',
    escapeHint: 'back',
    bindings: [{ keys: ['escape'], run: (controls) => show(controls, review) }],
  };
}
