import { toText } from '../model/bytes.ts';
import { RefsError } from '../model/errors.ts';
import { displayName, shortName, type RefName } from '../model/ref.ts';
import { brokenRuleForNew } from '../model/ref-name.ts';
import { quoteGit } from '../repo/git/git.ts';
import { requireGit } from '../repo/repository.ts';
import type { Session } from './session.ts';

export function assertCanSwitch({ repository }: Session, branch: RefName): void {
  requireGit(repository, 'switching branches');

  // `git switch` takes only short names, and would read these as something else.
  if (brokenRuleForNew(branch) || shortName(branch) === '@') {
    throw new RefsError(
      'usage',
      `git cannot switch to a branch named ${displayName(branch)}`,
      'rename it first',
    );
  }
}

/** Git decides whether it is safe; not even an ignored file is overwritten. */
export async function switchTo(session: Session, branch: RefName): Promise<void> {
  assertCanSwitch(session, branch);

  // As `network`, because a partial clone or a large-file filter may have to fetch contents.
  const { code, stderr } = await session.repository.git!.run(
    ['switch', '--quiet', '--no-guess', '--no-overwrite-ignore', toText(shortName(branch))],
    { mode: 'network', expect: 'any', env: { GIT_TERMINAL_PROMPT: '0' } },
  );

  if (code !== 0) throw new RefsError('git', `git will not switch: ${quoteGit(stderr)}`);
}
