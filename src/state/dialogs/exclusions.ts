import { saveSetting } from '../../apply/save-setting.ts';
import type { Exclusion } from '../../engine/query/query.ts';
import { toBytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import { show, tell, type Controls } from '../controls.ts';
import type { ScreenState } from '../screen-state.ts';
import { fieldWith, textIn, type TextField } from '../text-field.ts';
import { span, type Line } from '../view/line.ts';
import { chosen, type Binding, type Dialog } from './dialog.ts';

const TITLE = 'Exclusions';

function setExclusions(controls: Controls, exclusions: readonly Exclusion[]): void {
  controls.dispatch({ type: 'query', changes: { exclusions, isExcluding: true } });
}

function linesOf({ query, repo }: ScreenState): Line[] {
  return query.exclusions.map(({ glob, isOn }) => [
    span(isOn ? '[x] ' : '[ ] ', isOn ? 'accent' : 'muted'),
    span(display(glob)),
    span(repo.snapshot.settings.exclude.includes(glob) ? '  saved' : '', 'muted'),
  ]);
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

function addingDialog(field: TextField): Dialog {
  const leave = (controls: Controls) =>
    show(controls, controls.state.query.exclusions.length > 0 ? MENU : null, Infinity);

  function add(controls: Controls): void {
    const { exclusions } = controls.state.query;
    const globs = new Set(textIn(field).split(/\s+/).filter(Boolean).map(toBytes));

    setExclusions(controls, [
      ...exclusions.filter(({ glob }) => !globs.has(glob)),
      ...Array.from(globs, (glob) => ({ glob, isOn: true })),
    ]);
    leave(controls);
  }

  return {
    escapeHint: 'cancel',
    input: { field, change: (controls, next) => show(controls, addingDialog(next)) },
    panel: (state) => ({
      title: TITLE,
      head: [
        {
          label: [span(' hide  ', 'accent')],
          field,
          placeholder: 'a glob, such as inactive-* or refs/pull/',
        },
      ],
      body: linesOf(state).map((line) => [span('   '), ...line]),
    }),
    bindings: () => [
      { keys: ['enter'], hint: 'add', run: add },
      { keys: ['escape'], run: leave },
    ],
  };
}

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

const MENU: Dialog = {
  panel: (state) => ({ title: TITLE, body: linesOf(state), isMenu: true }),
  bindings: () => [
    { keys: ['a'], hint: 'add', run: (controls) => show(controls, addingDialog(fieldWith(''))) },
    editChosen(['space'], 'on/off', (exclusion) => [{ ...exclusion, isOn: !exclusion.isOn }]),
    editChosen(['d', 'delete'], 'remove', () => []),
    { keys: ['s'], hint: 'save to config', run: save },
    { keys: ['enter', 'X'], run: (controls) => show(controls, null) },
  ],
};

export function exclusionsDialog({ query }: ScreenState): Dialog {
  return query.exclusions.length > 0 ? MENU : addingDialog(fieldWith(''));
}
