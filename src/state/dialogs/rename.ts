import { commonPrefix } from '../../engine/query/complete.ts';
import { termsOfKind } from '../../engine/query/term.ts';
import type { ReadonlyRepoView } from '../../engine/readonly-repo-view.ts';
import { describeError } from '../../model/errors.ts';
import { displayName, kindOf, shortName, type RefName } from '../../model/ref.ts';
import type { Rename } from '../../plan/intent.ts';
import { countRefs } from '../../plan/operations.ts';
import { planRename } from '../../plan/rename.ts';
import { fullNewName, renamesByPattern } from '../../plan/rename-pattern.ts';
import { labelerFor } from '../../plan/wording.ts';
import { toBytes, toText } from '../../text/bytes.ts';
import { printable } from '../../text/printable.ts';
import { formatCount, plural } from '../../text/words.ts';
import { show, tell, type Controls } from '../controls.ts';
import type { ScreenState } from '../screen-state.ts';
import { fieldWith, textIn, type TextField } from '../text-field.ts';
import { entryLines } from '../view/entries.ts';
import { paragraph, span, type Line } from '../view/line.ts';
import { remembering, type Dialog, type Propose } from './dialog.ts';
import { entryOf } from './plan.ts';

/** The preview is made anew on each key; the plan that follows checks all. */
const MOST_PREVIEWED = 200;

interface Form {
  /** Null for a single ref, which needs no pattern. */
  readonly from: TextField | null;
  readonly to: TextField;
  readonly focus: 'from' | 'to';
}

/** The glob that found these refs, else what their names begin with. */
function likelyPattern(names: readonly RefName[], { list }: ScreenState): string {
  const globs = termsOfKind(list.query.terms, 'glob').flatMap((term) =>
    term.negated ? [] : term.globs,
  );
  const fitting = globs.find((glob) => renamesByPattern(names, glob, '').length === names.length);

  return fitting === undefined
    ? `${commonPrefix(names.map((name) => toText(shortName(name))))}*`
    : toText(fitting);
}

function renamesOf(names: readonly RefName[], { from, to }: Form): Rename[] {
  const typed = toBytes(textIn(to));

  return from
    ? renamesByPattern(names, toBytes(textIn(from)), typed)
    : names.map((name) => ({ from: name, to: fullNewName(name, typed) }));
}

function preview(names: readonly RefName[], form: Form, repo: ReadonlyRepoView) {
  try {
    const shown = names.slice(0, MOST_PREVIEWED);
    const renames = renamesOf(shown, form);
    const rows = planRename(
      { renames, push: shown.every((name) => kindOf(name) === 'remote') },
      repo,
    );
    const isHopeless =
      names.length === shown.length && rows.every((row) => row.group === 'blocked');

    return {
      rows,
      unmatched: shown.length - renames.length,
      objection: isHopeless ? (rows[0]?.reason ?? 'the pattern matches no marked ref') : null,
    };
  } catch (error) {
    return { rows: [], unmatched: 0, objection: printable(describeError(error)) };
  }
}

function formDialog(
  names: readonly RefName[],
  form: Form,
  isUntouched: boolean,
  propose: Propose,
): Dialog {
  const previewFor = remembering((repo: ReadonlyRepoView) => preview(names, form, repo));
  const edit = (controls: Controls, changes: Partial<Form>) =>
    show(
      controls,
      formDialog(names, { ...form, ...changes }, isUntouched && 'focus' in changes, propose),
    );

  function bodyOf({ repo, size }: ScreenState): Line[] {
    if (isUntouched) {
      return paragraph(
        form.from
          ? 'Each * in the new name stands for what the same * matched, as in old/*.'
          : 'Type the new name.',
        size.columns,
        'muted',
      );
    }

    const { rows, unmatched, objection } = previewFor(repo);
    if (rows.length === 0) return paragraph(objection ?? '', size.columns, 'bad');

    const labelOf = labelerFor(rows);
    const entries = rows.map((row) => entryOf(row, labelOf(row)));
    const remarks = [
      unmatched > 0 &&
        `${plural(unmatched, 'marked ref does', 'marked refs do')} not match, and will stay.`,
      names.length > MOST_PREVIEWED &&
        `Showing the first ${formatCount(MOST_PREVIEWED)}; the plan checks all.`,
    ];

    return [
      ...remarks.flatMap((remark) => (remark ? paragraph(remark, size.columns, 'warn') : [])),
      ...entries.flatMap(entryLines(entries, size.columns)),
    ];
  }

  function submit(controls: Controls): void {
    const { objection } = previewFor(controls.state.repo);

    if (objection) tell(controls, 'bad', `Cannot rename: ${objection}.`);
    else
      propose(
        controls,
        { kind: 'rename', renames: renamesOf(names, form), push: false },
        controls.state.dialog!,
      );
  }

  function fieldLine(which: Form['focus'], label: string, field: TextField) {
    return form.focus === which
      ? { label: [span(label, 'accent')], field }
      : [span(label, 'muted'), span(printable(textIn(field)))];
  }

  const switchField = (controls: Controls) =>
    edit(controls, { focus: form.focus === 'to' ? 'from' : 'to' });

  return {
    escapeHint: 'cancel',
    input: {
      field: form[form.focus]!,
      change: (controls, field) => edit(controls, { [form.focus]: field }),
    },
    panel: (state) => ({
      title: `Rename ${names.length === 1 ? displayName(names[0]!) : countRefs(names)}`,
      head: [
        ...(form.from ? [fieldLine('from', ' from  ', form.from)] : []),
        fieldLine('to', ' to    ', form.to),
      ],
      body: bodyOf(state),
    }),
    bindings: () => [
      { keys: ['enter'], hint: 'review', run: submit },
      ...(form.from ? [{ keys: ['tab', 'shift-tab'], hint: 'other field', run: switchField }] : []),
    ],
  };
}

export function renameDialog(
  names: readonly RefName[],
  state: ScreenState,
  propose: Propose,
): Dialog {
  const form: Form =
    names.length === 1
      ? { from: null, to: fieldWith(toText(shortName(names[0]!))), focus: 'to' }
      : { from: fieldWith(likelyPattern(names, state)), to: fieldWith(''), focus: 'to' };

  return formDialog(names, form, true, propose);
}
