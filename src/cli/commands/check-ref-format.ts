import { RefsError } from '../../model/errors.ts';
import { BRANCHES } from '../../model/ref.ts';
import { brokenRule, brokenRuleForNew, brokenRuleForQualified } from '../../model/ref-name.ts';
import { toBytes, type Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import type { Context } from '../context.ts';
import type { Run } from '../definition.ts';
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
    throw new RefsError('usage', `'${display(typed)}' is not a valid branch name: ${rule}`);
  }

  await writeBytes(context.stdout, `${name}\n`);

  return 0;
}

export const run: Run = (context, { operands }) => {
  // `--branch` always explains, so `--explain` may stand before it.
  const [flag, name, ...more] = operands.slice(operands[0] === '--explain' ? 1 : 0);
  const isBranch = flag === '--branch' && name !== undefined && more.length === 0;

  return withGitExitCodes(context, () =>
    isBranch ? checkBranch(context, toBytes(name)) : checkName(context, operands),
  );
};
