import { selectTargets } from '../../load/targets.ts';
import { RefsError } from '../../model/errors.ts';
import { hasGlobCharacters } from '../../model/glob.ts';
import { prefixOf } from '../../model/ref.ts';
import { brokenRuleForNew } from '../../model/ref-name.ts';
import { fullNewName, renamesByPattern } from '../../plan/rename-pattern.ts';
import { toBytes } from '../../text/bytes.ts';
import type { Run } from '../definition.ts';
import { openRepo } from '../open-repo.ts';
import { runChange, type ChangeOptions } from '../run-change.ts';
import { kindFrom, type SelectorOptions } from '../selector.ts';

type Options = ChangeOptions & SelectorOptions & { readonly push?: boolean };

export const run: Run<Options> = async (context, { operands, options }) => {
  const [from = '', to = ''] = operands.map(toBytes);
  const kind = kindFrom(options);
  const isPattern = hasGlobCharacters(from);

  const rule = brokenRuleForNew(
    fullNewName(prefixOf(kind), isPattern ? to.replaceAll('*', 'x') : to),
  );
  if (rule) throw new RefsError('usage', `'${operands[1]}' is not a valid name: ${rule}`);

  return runChange(context, await openRepo(context), options, async (repo) => {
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

    return { intent: { kind: 'rename', renames, push: options.push ?? false }, misses };
  });
};
