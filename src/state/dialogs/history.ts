import { formatMoment } from '../../model/time.ts';
import { describeItem, type HistoryItem } from '../../plan/operations.ts';
import { previewNames } from '../../plan/wording.ts';
import { span, type Line } from '../view/line.ts';
import { chosen, type Dialog, type Propose } from './dialog.ts';

function lineOf(item: HistoryItem): Line {
  const id = span(`${String(item.id).padStart(3)}  `, 'muted');
  if ('problem' in item) return [id, span(describeItem(item), 'bad')];

  const status = item.status === 'done' ? '' : `  ${item.status.replace('-', ' ')}`;

  return [
    id,
    span(`${formatMoment(item.time)}  `, 'muted'),
    span(describeItem(item)),
    span(status, item.status === 'interrupted' ? 'bad' : 'accent'),
    span(`  ${previewNames(item) ?? ''}`, 'muted'),
  ];
}

export function historyDialog(items: readonly HistoryItem[], propose: Propose): Dialog {
  const body =
    items.length > 0 ? items.map(lineOf) : [[span(' No operations are on record.', 'muted')]];

  return {
    panel: () => ({ title: 'History, newest first', body, isMenu: items.length > 0 }),
    bindings(state) {
      const item = chosen(items, state);
      if (!item) return [];

      const hint = 'action' in item && item.action === 'undo' ? 'do it again' : 'undo this';

      return [
        {
          keys: ['enter', 'u'],
          hint,
          run: (controls) => propose(controls, { kind: 'undo', id: item.id, push: true }),
        },
      ];
    },
  };
}
