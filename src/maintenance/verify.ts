import type { Session } from '../load/session.ts';
import { RefsError } from '../model/errors.ts';
import type { Location } from '../model/location.ts';
import type { Problem } from '../model/problem.ts';
import type { Ref } from '../model/ref.ts';
import { PSEUDO_REFS } from '../model/ref-name.ts';
import { findLeftovers } from '../repo/checks/leftovers.ts';
import { checkPackedRefs } from '../repo/checks/packed-refs.ts';
import { findStrayRefs } from '../repo/checks/stray-refs.ts';
import { readLooseRefs } from '../repo/files/loose-refs.ts';
import { spansOf } from '../repo/files/name-spans.ts';
import { verifyWithGit } from '../repo/git/verify-refs.ts';
import { checkRefs } from './verify-refs.ts';

export interface VerifyOptions {
  /** Add the findings of `git refs verify`, where git has it. Default: false. */
  readonly thorough?: boolean;
  readonly signal?: AbortSignal;
}

export interface Verification {
  /** Errors come first. */
  readonly problems: Problem[];
  readonly checked: readonly Ref[];
  readonly askedGit: boolean;
}

type Findings = Omit<Verification, 'askedGit'>;

async function checkAllRefs(session: Session, signal?: AbortSignal): Promise<Findings> {
  const { repository, objects } = session;
  const refs = await repository.readRefs();
  const roots = await repository.readRootRefs();
  const checked = roots.filter(({ name }) => !PSEUDO_REFS.includes(name)).concat(refs);

  await session.loadObjects(
    checked.map((ref) => ref.oid),
    { signal },
  );

  return { checked, problems: await checkRefs(checked, { refs, objects }, signal) };
}

/** With `packed-refs` unreadable git answers nothing, and no symbolic ref can be followed. */
async function checkLooseRefs(location: Location, signal?: AbortSignal): Promise<Findings> {
  const loose = await readLooseRefs(location, spansOf({}));
  const refs = loose.filter((ref) => ref.target === undefined);

  return { checked: refs, problems: await checkRefs(refs, { refs, objects: new Map() }, signal) };
}

async function checkStore(session: Session, signal?: AbortSignal): Promise<Findings> {
  const { location } = session.repository;
  const packed = location.refFormat === 'files' ? await checkPackedRefs(location, signal) : [];
  const { checked, problems } = packed.some(({ kind }) => kind === 'packed-refs-malformed')
    ? await checkLooseRefs(location, signal)
    : await checkAllRefs(session, signal);

  return { checked, problems: packed.concat(problems, await findStrayRefs(location, signal)) };
}

/** A store too damaged to read is a finding like any other. */
function asFinding(error: unknown): Findings {
  if (!(error instanceof RefsError)) throw error;

  const { message } = error;

  return { checked: [], problems: [{ severity: 'error', kind: 'unreadable', ref: null, message }] };
}

/** Git prints `?` for a control character in a name. */
function keysOf({ kind, ref, path }: Problem): string[] {
  return [ref, path].flatMap((subject) =>
    subject ? [`${kind} ${subject.replace(/[\x00-\x1f\x7f]/g, '?')}`] : [],
  );
}

function withoutRepeats(theirs: readonly Problem[], ours: readonly Problem[]): Problem[] {
  const known = new Set(ours.flatMap(keysOf));

  return theirs.filter((problem) => !keysOf(problem).some((key) => known.has(key)));
}

export async function verify(
  session: Session,
  { thorough = false, signal }: VerifyOptions = {},
): Promise<Verification> {
  const { git, location } = session.repository;
  const { checked, problems } = await checkStore(session, signal).catch(asFinding);
  const ours = problems.concat(await findLeftovers(location, signal));
  const theirs = thorough && git ? await verifyWithGit(git, signal) : null;
  const all = ours.concat(withoutRepeats(theirs ?? [], ours));

  return {
    problems: ['error', 'warning'].flatMap((level) =>
      all.filter(({ severity }) => severity === level),
    ),
    checked,
    askedGit: theirs !== null,
  };
}

/** Gives the thread away as it goes, so that it can run behind the screen. */
export async function findProblems(session: Session, options?: VerifyOptions): Promise<Problem[]> {
  return (await verify(session, options)).problems;
}
