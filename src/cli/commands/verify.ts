import { verify, type Verification } from '../../load/verify.ts';
import type { Problem } from '../../model/problem.ts';
import { toText } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import { plural } from '../../text/words.ts';
import type { Command } from '../command.ts';
import { printJson, printLines } from '../output.ts';
import { withProgress } from '../progress.ts';

interface Options {
  readonly strict?: boolean;
  readonly verbose?: boolean;
  readonly json?: boolean;
}

function toJson({ severity, kind, ref, path, message }: Problem) {
  return { severity, kind, ref: ref && toText(ref), path: path ?? null, message };
}

function stepsOf({ checked, askedGit }: Verification): string[] {
  return [
    ...checked.map(({ name }) => `Checked ${display(name)}`),
    askedGit ? 'Ran git refs verify' : 'Skipped git refs verify, which needs git 2.47 or later',
  ];
}

function reportOf({ problems, checked }: Verification): string[] {
  const counts = ['error', 'warning'].flatMap((level) => {
    const { length } = problems.filter(({ severity }) => severity === level);

    return length > 0 ? [plural(length, level)] : [];
  });

  return [
    ...problems.map(({ severity, kind, message }) => `${severity}: ${message} [${kind}]`),
    `Checked ${plural(checked.length, 'ref')}: ${counts.join(', ') || 'no problems'}.`,
  ];
}

export const command: Command<Options> = {
  name: 'verify',
  summary: 'check the refs for damage',
  description:
    'Reports bad names and contents, missing objects, dangling symbolic refs, a malformed or ' +
    'unsorted packed-refs, stale locks and stray refs, and adds the findings of git refs verify ' +
    'where git has it. Changes nothing. Exits with 1 if it finds an error.',
  options: [
    { flags: '--strict', help: 'exit with 1 for warnings too' },
    { flags: '--verbose', help: 'name each ref that was checked, on standard error' },
    { flags: '--json', help: 'print the problems as JSON' },
  ],
  examples: [
    ['refs-tui verify', 'find out why git complains about a ref'],
    ['refs-tui verify --strict --json', 'check a repository from a script'],
  ],

  async run(context, { options }) {
    const session = await context.open();
    const verification = await withProgress(context, 'Checking', () =>
      verify(session, { thorough: true }),
    );
    const { problems } = verification;

    if (options.verbose) printLines(context.stderr, stepsOf(verification));
    if (options.json) printJson(context.stdout, problems.map(toJson));
    else printLines(context.stdout, reportOf(verification));

    return problems.some(({ severity }) => options.strict || severity === 'error') ? 1 : 0;
  },
};
