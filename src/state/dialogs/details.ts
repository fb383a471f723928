import type { RefName } from '../../model/ref.ts';
import { lookUp } from '../../model/snapshot.ts';
import { display } from '../../text/printable.ts';
import { show } from '../controls.ts';
import { detailLines } from '../view/details.ts';
import { span } from '../view/line.ts';
import type { Dialog } from './dialog.ts';

export function detailsDialog(name: RefName): Dialog {
  return {
    wantsCommits: true,
    panel({ repo, details, size }) {
      const ref = lookUp(repo.snapshot, name);
      const loaded = details?.ref.name === name && details.ref.oid === ref?.oid ? details : null;

      return {
        title: display(name),
        body: ref
          ? detailLines(ref, loaded, repo, size.columns)
          : [[span(' It no longer exists.', 'muted')]],
      };
    },
    bindings: () => [{ keys: ['enter'], run: (controls) => show(controls, null) }],
  };
}
