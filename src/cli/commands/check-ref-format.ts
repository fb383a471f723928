import { RefsError } from '../../model/errors.ts';
import { BRANCHES } from '../../model/ref.ts';
import { brokenRule, brokenRuleForNew, brokenRuleForQualified } from '../../model/ref-name.ts';
import { toBytes, type Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import type { Command, Context } from '../command.ts';
import { MisuseError, withGitExitCodes } from '../git-exit-codes.ts';
import { printProblem, writeBytes } from '../output.ts';

const SEE_HELP = "see 'refs-tui check-ref-format --help'";

interface Options {
  normalize?: boolean;
  allowOneLevel?: boolean;
  refspecPattern?: boolean;
  fullyQualified?: boolean;
  explain?: boolean;
}

/** Git takes these only in full, and only before the name. */
const FLAGS: ReadonlyMap<string, Options> = new Map([
  ['--normalize', { normalize: true }],
  ['--print', { normalize: true }],
  ['--allow-onelevel', { allowOneLevel: true }],
  ['--no-allow-onelevel', { allowOneLevel: false }],
  ['--refspec-pattern', { refspecPattern: true }],
  ['--fully-qualified', { fullyQualified: true }],
  ['--explain', { explain: true }],
]);

function parseWords(words: readonly string[]): { options: Options; typed: Bytes } {
  const options: Options = {};
  const rest = [...words];

  while (rest[0]?.startsWith('-')) {
    const flag = rest.shift()!;
    if (flag === '--branch')
      throw new MisuseError('--branch takes one name and no other option', SEE_HELP);
    if (!FLAGS.has(flag)) throw new MisuseError(`unknown option '${flag}'`, SEE_HELP);

    Object.assign(options, FLAGS.get(flag));
  }
  if (rest.length !== 1)
    throw new MisuseError('give exactly one name, after the options', SEE_HELP);

  return { options, typed: toBytes(rest[0]!) };
}

async function checkName({ stdout, stderr }: Context, words: readonly string[]): Promise<number> {
  const { options, typed } = parseWords(words);
  const name = options.normalize ? typed.replace(/\/+/g, '/').replace(/^\//, '') : typed;
  const rule = (options.fullyQualified ? brokenRuleForQualified : brokenRule)(name, options);

  if (rule === null && options.normalize) await writeBytes(stdout, `${name}\n`);
  if (rule !== null && options.explain)
    printProblem(stderr, `'${display(name)}' is not valid: ${rule}`);

  return rule === null ? 0 : 1;
}

/** Only a shorthand needs a repository, so plain names can be checked anywhere. */
async function expand(context: Context, typed: Bytes): Promise<Bytes> {
  if (!typed.includes('@{')) return typed;

  const { expandBranchShorthand } = await import('../../load/branch-shorthand.ts');

  return expandBranchShorthand(await context.open(), typed);
}

async function checkBranch(context: Context, typed: Bytes): Promise<number> {
  const name = await expand(context, typed);
  const rule = brokenRuleForNew(BRANCHES + name);
  if (rule !== null) {
    throw new RefsError(
      'usage',
      `'${display(typed)}' is not a valid branch name: ${rule}`,
      'choose another',
    );
  }

  await writeBytes(context.stdout, `${name}\n`);

  return 0;
}

export const command: Command = {
  name: 'check-ref-format',
  summary: 'check a ref name, as git check-ref-format does',
  description: 'Exits with 0 if the name is a valid ref name, and with 1 if it is not.',
  operands: '<name>',
  options: [
    {
      flags: '--normalize',
      help: 'drop leading and repeated slashes, and print the name if valid',
    },
    { flags: '--print', help: 'the same as --normalize' },
    { flags: '--allow-onelevel', help: 'accept a name without a slash' },
    { flags: '--no-allow-onelevel', help: 'require a slash (the default)' },
    { flags: '--refspec-pattern', help: "accept one '*'" },
    { flags: '--fully-qualified', help: 'require a name under refs/, or a root name in capitals' },
    { flags: '--explain', help: 'name the rule that is broken' },
    {
      flags: '--branch',
      help: 'check and print a branch name, after expanding @{-1} and the like',
    },
  ],
  examples: [
    ["refs-tui check-ref-format --explain 'refs/heads/a..b'", 'why a name is refused'],
    ["refs-tui check-ref-format --branch '@{-1}'", 'the branch before this one'],
  ],
  parsesLikeGit: true,

  run(context, { operands }) {
    // `--branch` always explains, so `--explain` may stand before it.
    const [flag, name, ...more] = operands.slice(operands[0] === '--explain' ? 1 : 0);
    const isBranch = flag === '--branch' && name !== undefined && more.length === 0;

    return withGitExitCodes(context, () =>
      isBranch ? checkBranch(context, toBytes(name)) : checkName(context, operands),
    );
  },
};
