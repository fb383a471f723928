import type { Bytes } from '../../text/bytes.ts';
import type { Git } from './git.ts';

/** The name, address and time that git would put in a new tag. It fails where git knows no name. */
export async function readTagger(git: Git): Promise<Bytes> {
  return (await git.read(['var', 'GIT_COMMITTER_IDENT'])).replace(/\n$/, '');
}
