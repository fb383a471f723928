import { saveSetting } from '../../apply/save-setting.ts';
import type { Exclusion } from '../../engine/query/query.ts';
import { toBytes } from '../../text/bytes.ts';
import { show, tell, type Binding, type Controls, type DialogKeys } from '../controls.ts';
import { fieldWith, textIn, type FieldState } from '../input/text-field.ts';
import { chosen, type ScreenState } from '../screen-state.ts';
import type { Dialog } from './dialog.ts';

const NEW_EXCLUSION: Dialog = { kind: 'new exclusion', field: fieldWith('') };

function setExclusions(controls: Controls, exclusions: readonly Exclusion[]): void {
  controls.dispatch({ type: 'query', changes: { exclusions, isExcluding: true } });
}

/** Makes `refs-tui.exclude` hold the globs that are ticked. */
function save(controls: Controls): void {
  controls.work({ label: 'Saving', canCancel: false }, async () => {
    const { session, snapshot } = await controls.refresh();
    const wanted = controls.state.query.exclusions
      .filter(({ isOn }) => isOn)
      .map(({ glob }) => glob);
    const saved = snapshot.settings.exclude;

    await saveSetting(session, 'exclude', {
      add: wanted.filter((glob) => !saved.includes(glob)),
      remove: saved.filter((glob) => !wanted.includes(glob)),
    });
    await controls.refresh();
    tell(controls, 'good', "Saved in this repository's config, as refs-tui.exclude.");
  });
}

function leaveField(controls: Controls): void {
  const hasAny = controls.state.query.exclusions.length > 0;

  show(controls, hasAny ? { kind: 'exclusions' } : null, Infinity);
}

export function addExclusions(controls: Controls, field: FieldState): void {
  const { exclusions } = controls.state.query;
  const globs = new Set(textIn(field).split(/\s+/).filter(Boolean).map(toBytes));

  setExclusions(controls, [
    ...exclusions.filter(({ glob }) => !globs.has(glob)),
    ...Array.from(globs, (glob) => ({ glob, isOn: true })),
  ]);
  leaveField(controls);
}

export const NEW_EXCLUSION_KEYS: DialogKeys = {
  submitHint: 'add',
  escapeHint: 'cancel',
  bindings: [{ keys: ['escape'], run: leaveField }],
};

function editChosen(
  keys: string[],
  hint: string,
  edit: (exclusion: Exclusion) => Exclusion[],
): Binding {
  function run(controls: Controls): void {
    const { exclusions } = controls.state.query;
    const target = chosen(exclusions, controls.state);

    setExclusions(
      controls,
      exclusions.flatMap((exclusion) => (exclusion === target ? edit(exclusion) : exclusion)),
    );
  }

  return { keys, hint, run };
}

export const EXCLUSIONS_KEYS: DialogKeys = {
  bindings: [
    { keys: ['a'], hint: 'add', run: (controls) => show(controls, NEW_EXCLUSION) },
    editChosen(['space'], 'on/off', (exclusion) => [{ ...exclusion, isOn: !exclusion.isOn }]),
    editChosen(['d', 'delete'], 'remove', () => []),
    { keys: ['s'], hint: 'save to config', run: save },
    { keys: ['enter', 'X'], run: (controls) => show(controls, null) },
  ],
};

export function exclusionsDialog({ query }: ScreenState): Dialog {
  return query.exclusions.length > 0 ? { kind: 'exclusions' } : NEW_EXCLUSION;
}
