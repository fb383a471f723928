import { resolve } from 'node:path';
import { toText } from '../../model/bytes.ts';
import { RefsError } from '../../model/errors.ts';
import type { Location } from '../../model/location.ts';
import { display } from '../../model/printable.ts';
import { exists } from '../files/file-system.ts';
import type { Git } from './git.ts';

function explain(stderr: string, cwd: string): RefsError {
  const cause = display(stderr.split('\n', 1)[0]!.replace(/^fatal: /, ''));
  const cure = /git config --global --add safe\.directory .*/.exec(stderr)?.[0];

  if (cure) return new RefsError('repository', cause, `if you trust it, run: ${display(cure)}`);
  if (!cause.startsWith('not a git repository')) return new RefsError('repository', cause);

  return new RefsError(
    'repository',
    `not a git repository: ${cwd}`,
    'run refs-tui inside one, or name one with -C DIR',
  );
}

export async function discover(git: Git): Promise<Location> {
  const questions = [
    '--show-object-format',
    '--path-format=absolute',
    '--git-dir',
    '--git-common-dir',
    '--is-inside-work-tree',
    '--show-cdup',
  ];
  const { code, stdout, stderr } = await git.run(['rev-parse', ...questions], {
    expect: 'any',
    env: { LC_ALL: 'C' },
  });
  if (code !== 0) throw explain(stderr, git.cwd);

  const [objectFormat, gitDir = '', commonDir = '', inside, up = ''] = toText(stdout).split('\n');
  if (objectFormat !== 'sha1' && objectFormat !== 'sha256') {
    throw new RefsError(
      'unsupported',
      `git ${await git.version()} is too old`,
      'install 2.39 or later',
    );
  }

  return {
    gitDir,
    commonDir,
    workTree: inside === 'true' ? resolve(git.cwd, up) : null,
    refFormat: exists(`${commonDir}/reftable/tables.list`) ? 'reftable' : 'files',
    objectFormat,
  };
}
