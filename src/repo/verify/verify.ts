import { RefsError } from '../../model/errors.ts';
import type { Objects } from '../../model/git-object.ts';
import type { Location } from '../../model/location.ts';
import type { Problem } from '../../model/problem.ts';
import type { ObjectId, Ref } from '../../model/ref.ts';
import { PSEUDO_REFS } from '../../model/ref-name.ts';
import { readLooseRefs } from '../files/loose-refs.ts';
import { spansOf } from '../files/name-spans.ts';
import type { Git } from '../git/git.ts';
import type { RefReader } from '../ref-store.ts';
import { findLeftovers } from './leftovers.ts';
import { checkPackedRefs } from './packed-refs.ts';
import { checkRefs } from './refs.ts';
import { findStrayRefs } from './stray-refs.ts';
import { verifyWithGit } from './with-git.ts';

/** Gives these objects, and all that the tags among them point at. */
export type ObjectLoader = (ids: readonly (ObjectId | null)[]) => Promise<Objects>;

interface Subject {
  readonly location: Location;
  readonly store: RefReader;
  readonly git: Git | null;
  readonly loadObjects: ObjectLoader;
}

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

async function checkAllRefs(
  { store, loadObjects }: Subject,
  signal?: AbortSignal,
): Promise<Findings> {
  const refs = await store.readRefs();
  const roots = await store.readRootRefs();
  const checked = roots.filter(({ name }) => !PSEUDO_REFS.includes(name)).concat(refs);

  const objects = await loadObjects(checked.map((ref) => ref.oid));

  return { checked, problems: await checkRefs(checked, { refs, objects }, signal) };
}

/** With `packed-refs` unreadable git answers nothing, and no symbolic ref can be followed. */
async function checkLooseRefs(location: Location, signal?: AbortSignal): Promise<Findings> {
  const loose = await readLooseRefs(location, spansOf({}));
  const refs = loose.filter((ref) => ref.target === undefined);

  return { checked: refs, problems: await checkRefs(refs, { refs, objects: new Map() }, signal) };
}

async function checkStore(subject: Subject, signal?: AbortSignal): Promise<Findings> {
  const { location } = subject;
  const packed = location.refFormat === 'files' ? await checkPackedRefs(location, signal) : [];
  const { checked, problems } = packed.some(({ kind }) => kind === 'packed-refs-malformed')
    ? await checkLooseRefs(location, signal)
    : await checkAllRefs(subject, signal);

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
  subject: Subject,
  { thorough = false, signal }: VerifyOptions = {},
): Promise<Verification> {
  const { git, location } = subject;
  const { checked, problems } = await checkStore(subject, signal).catch(asFinding);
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
