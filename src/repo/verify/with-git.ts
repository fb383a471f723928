import type { Problem } from '../../model/problem.ts';
import type { Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import { quoteGit, type Git } from '../git/git.ts';

/** A finding has a message id from git-fsck(1), which no translation changes. */
const FINDING = /^(error|warning): (.*?): ([a-z]+(?:[A-Z][a-z]+)+): (.*)$/gm;

/** The findings that our own checks make too, under our word for them. */
const OUR_KINDS: Record<string, string | undefined> = {
  badRefName: 'bad-name',
  badRefContent: 'bad-content',
  badRefOid: 'bad-content',
  badReferentName: 'bad-target',
  badPackedRefEntry: 'packed-refs-malformed',
  badPackedRefHeader: 'packed-refs-malformed',
  packedRefEntryNotTerminated: 'packed-refs-malformed',
  packedRefUnsorted: 'packed-refs-unsorted',
};

function toProblem(severity: string, subject: Bytes, id: string, text: Bytes): Problem {
  const isPacked = subject.startsWith('packed-refs');
  const packedName = /bad refname '(.*)'$/.exec(text)?.[1] ?? null;

  return {
    severity: severity === 'error' ? 'error' : 'warning',
    kind: OUR_KINDS[id] ?? `git:${id}`,
    ref: isPacked ? packedName : subject,
    path: isPacked ? 'packed-refs' : display(subject),
    message: display(`${subject}: ${text}`),
  };
}

/** The findings of `git refs verify`, or null where git is older than that command. */
export async function verifyWithGit(git: Git, signal?: AbortSignal): Promise<Problem[] | null> {
  if (!(await git.isAtLeast(2, 47))) return null;

  const { code, stderr } = await git.run(['refs', 'verify'], {
    expect: 'any',
    env: { LC_ALL: 'C' },
    signal,
  });
  const problems = Array.from(stderr.matchAll(FINDING), ([, severity, subject, id, text]) =>
    toProblem(severity!, subject!, id!, text!),
  );
  if (code === 0 || problems.some(({ severity }) => severity === 'error')) return problems;

  const message = `git refs verify failed: ${quoteGit(stderr)}`;

  return [...problems, { severity: 'error', kind: 'git:failed', ref: null, message }];
}
