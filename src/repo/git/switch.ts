import { shortName, type RefName } from '../../model/ref.ts';
import { toText } from '../../text/bytes.ts';
import { quoteGit, type Git } from './git.ts';

/** Overwrites nothing, not even an ignored file. Gives git's complaint, or null if it had none. */
export async function switchBranch(git: Git, branch: RefName): Promise<string | null> {
  // As `network`, because a partial clone or a large-file filter may have to fetch contents.
  const { code, stderr } = await git.run(
    ['switch', '--quiet', '--no-guess', '--no-overwrite-ignore', toText(shortName(branch))],
    { mode: 'network', expect: 'any', env: { GIT_TERMINAL_PROMPT: '0' } },
  );

  return code === 0 ? null : quoteGit(stderr);
}
