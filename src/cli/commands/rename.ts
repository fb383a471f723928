import { selectTargets } from '../../load/targets.ts';
import { RefsError } from '../../model/errors.ts';
import { hasGlobCharacters } from '../../model/glob.ts';
import { prefixOf } from '../../model/ref.ts';
import { brokenRuleForNew } from '../../model/ref-name.ts';
import { trackingDefaultBranch } from '../../plan/fetch/default-branch.ts';
import { fullNewName, renamesByPattern } from '../../plan/rename-pattern.ts';
import { toBytes } from '../../text/bytes.ts';
import { kindFrom, type SelectorOptions } from '../changes/selector.ts';
import { runUnprotectable, UNPROTECT_OPTION, type UnprotectOptions } from '../changes/unprotect.ts';
import type { Command } from '../command.ts';
import { openRepo } from '../open-repo.ts';
import { CONFIRMATION_OPTIONS, FORCE_OPTION, KIND_OPTIONS, PUSH_OPTIONS } from '../options.ts';

type Options = UnprotectOptions & SelectorOptions & { readonly push?: boolean };

export const command: Command<Options> = {
  name: 'rename',
  summary: 'rename one ref, or many by pattern',
  description:
    "Rename a ref; its reflog, config and checkouts follow. Where OLD is a glob, each '*' in NEW " +
    "stands for what the same '*' in OLD matched. If any step fails, all are taken back.",
  operands: '<old> <new>',
  complete: 'branch',
  options: [
    ...KIND_OPTIONS,
    ...PUSH_OPTIONS,
    FORCE_OPTION,
    UNPROTECT_OPTION,
    ...CONFIRMATION_OPTIONS,
  ],
  examples: [
    ['refs-tui rename feature/auth-login feature/sign-in', 'one branch'],
    ["refs-tui rename 'inactive-*' 'old/*'", 'many'],
  ],

  async run(context, { operands, options }) {
    const [from = '', to = ''] = operands.map(toBytes);
    const kind = kindFrom(options);
    const isPattern = hasGlobCharacters(from);

    const rule = brokenRuleForNew(
      fullNewName(prefixOf(kind), isPattern ? to.replaceAll('*', 'x') : to),
    );
    if (rule)
      throw new RefsError(
        'usage',
        `'${operands[1]}' is not a valid name: ${rule}`,
        'choose another',
      );

    return runUnprotectable(context, await openRepo(context), options, async (repo) => {
      const { names, misses } = await selectTargets(repo, { kind, operands: [from] });
      const renames = isPattern
        ? renamesByPattern(names, from, to)
        : names.map((name) => ({ from: name, to: fullNewName(name, to) }));

      // Selecting is more lenient: it also finds a remote-tracking branch without its remote's name.
      if (renames.length < names.length) {
        throw new RefsError(
          'usage',
          `'${operands[0]}' must match whole names`,
          "include the remote's, as in 'origin/old-*'",
        );
      }

      const { push = false } = options;
      const tracked = push
        ? renames
        : renames.map((it) => trackingDefaultBranch(it, repo.snapshot));

      return { intent: { kind: 'rename', renames: tracked, push }, misses };
    });
  },
};
