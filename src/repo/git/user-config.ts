import { Config } from '../../model/config.ts';
import { AS_OTHER_COMMANDS, parseEntry } from './config.ts';
import type { Git } from './git.ts';

/**
 * The config that no repository can write: the global and system files, and what those include.
 * A file that a repository includes has the scope `local`, wherever it lies.
 */
export async function readUserConfig(git: Git): Promise<Config> {
  const words = ['config', '--list', '--show-scope', '-z'];
  const listing = await git.read(words, { env: AS_OTHER_COMMANDS });

  return new Config(
    [...listing.matchAll(/([^\0]*)\0([^\0]*)\0/g)]
      .filter(([, scope]) => scope === 'global' || scope === 'system')
      .map(([, , record]) => parseEntry(record!)),
  );
}
