import type { Session } from '../load/session.ts';
import {
  makeSection,
  replaceVariable,
  variableLine,
  type TextSection,
} from '../model/config-text.ts';
import { RefsError } from '../model/errors.ts';
import type { Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import { whileLocked } from '../undo/operation-log.ts';

const SECTION = 'refs-tui';

interface ListEdit {
  readonly add?: readonly Bytes[];
  readonly remove?: readonly Bytes[];
}

function edited(
  sections: TextSection[],
  variable: string,
  { add = [], remove = [] }: ListEdit,
): TextSection[] {
  const all = sections.some(({ key }) => key === SECTION)
    ? sections
    : [...sections, makeSection(SECTION, '\n')];
  const last = all.findLast(({ key }) => key === SECTION);

  return all.flatMap((section) => {
    if (section.key !== SECTION) return section;

    const kept = remove.reduce(
      (body, value) => replaceVariable(body, variable, value, ''),
      section.body,
    );
    const lines = section === last ? add.map((value) => variableLine(variable, value)) : [];
    const body = kept.replace(/\n?$/, '\n') + lines.join('');

    return body.trim() === '' ? [] : { ...section, body };
  });
}

/** Adds values to and removes values from a repeatable setting, in the repository's own config. */
export async function saveSetting(
  session: Session,
  variable: 'exclude' | 'protect',
  edit: ListEdit,
): Promise<void> {
  const { repository } = session;
  await whileLocked(session, () =>
    repository.editConfig((sections) => edited(sections, variable, edit)),
  );

  const values = (await repository.readConfig()).getAll(`${SECTION}.${variable}`);
  const stubborn = edit.remove?.find((value) => values.includes(value));

  if (stubborn !== undefined) {
    throw new RefsError(
      'usage',
      `${SECTION}.${variable} '${display(stubborn)}' is set outside this repository`,
      "'git config --show-origin --list' shows where",
    );
  }
}
