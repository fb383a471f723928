import { RefsError } from '../../model/errors.ts';
import { toText, type Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import { quoteGit, type Git } from './git.ts';
import { runOptions, type Connection } from './transport.ts';

export async function fetchRemote(git: Git, remote: Bytes, connection: Connection): Promise<void> {
  const { code, stderr } = await git.run(
    ['fetch', '--no-prune', '--no-prune-tags', '--progress', '--', toText(remote)],
    runOptions(connection),
  );

  if (code !== 0)
    throw new RefsError('git', `cannot fetch ${display(remote)}: ${quoteGit(stderr)}`);
}
