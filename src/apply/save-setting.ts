import type { Session } from '../load/session.ts';
import { Config } from '../model/config.ts';
import { RefsError } from '../model/errors.ts';
import type { Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import { whileLocked } from '../undo/operation-log.ts';

const SECTION = 'refs-tui';

interface ListEdit {
  readonly add?: readonly Bytes[];
  readonly remove?: readonly Bytes[];
}

/** Adds values to and removes values from a repeatable setting, in the repository's own config. */
export async function saveSetting(
  session: Session,
  variable: 'exclude' | 'protect',
  { add = [], remove = [] }: ListEdit,
): Promise<void> {
  const { repository } = session;
  const key = `${SECTION}.${variable}`;
  const removed = new Set(remove);

  await whileLocked(session, () => {
    const own = new Config(repository.readOwnConfig()[0]!.entries).getAll(key);
    const kept = own.filter((value) => !removed.has(value));

    return repository.setConfig([{ key, values: [...kept, ...add] }]);
  });

  const values = (await repository.readConfig()).getAll(key);
  const stubborn = remove.find((value) => values.includes(value));

  if (stubborn !== undefined) {
    throw new RefsError(
      'usage',
      `${key} '${display(stubborn)}' is set outside this repository`,
      "'git config --show-origin --list' shows where",
    );
  }
}
