import { SIGNATURE_PARTS, type Signature } from '../../engine/fields/facts.ts';
import { idSelector } from '../../engine/fields/field.ts';
import { contactIn, textFromPerson } from '../../engine/fields/person-line.ts';
import type { GitObject } from '../../model/git-object.ts';
import { idLength } from '../../model/location.ts';
import type { ObjectId } from '../../model/ref.ts';
import type { GitFeatures } from '../../repo/repository.ts';
import { gitFor, type Loader, type Request } from './loader.ts';

/** The objects that the asking fields are about, as far as they exist and are wanted. */
function objectsFor({ refs, fields, facts }: Request, isWanted = (_object: GitObject) => true) {
  const objects = new Map<ObjectId, GitObject>();

  for (const idOf of fields.map(idSelector)) {
    for (const ref of refs) {
      const oid = idOf(ref, facts);
      const object = oid === null ? null : facts.objects.get(oid);
      if (object && isWanted(object)) objects.set(oid!, object);
    }
  }

  return objects;
}

export const loadObjects: Loader = async ({ session, refs, progress }) => {
  await session.loadObjects(
    refs.map((ref) => ref.oid),
    progress,
  );

  return {};
};

const COMMIT_OF_UNKNOWN_SIZE: GitObject = { type: 'commit', size: Number.NaN, body: '' };

/** Holds only the exceptions, since filling a map with 100,000 ids takes longer than printing them. */
class CommitsExcept extends Map<ObjectId, GitObject | null> {
  override get(oid: ObjectId): GitObject | null {
    const exception = super.get(oid);

    return exception === undefined ? COMMIT_OF_UNKNOWN_SIZE : exception;
  }
}

async function readTypes(git: GitFeatures, ids: readonly ObjectId[], signal?: AbortSignal) {
  const rest = await git.withoutPackedCommits(ids, signal);
  const outlines =
    rest.length > 0 ? await git.readOutlines(rest, signal) : new Map<ObjectId, GitObject>();
  if (!outlines || rest.length === ids.length) return outlines;

  return new CommitsExcept(rest.map((oid) => [oid, outlines.get(oid) ?? null]));
}

/** Outlines stay out of the session's cache, where a commit is taken to have its body. */
export const loadOutlines: Loader = async (request) => {
  const { session, refs, fields, progress } = request;
  if (refs.every(({ oid }) => oid === null || session.objects.has(oid))) return {};
  if (session.repository.backend !== 'git') return loadObjects(request);

  const git = gitFor(request);
  const ids = refs.map((ref) => ref.oid).filter((oid) => oid !== null);
  const objects = fields.every(({ name }) => name === 'objecttype')
    ? await readTypes(git, ids, progress.signal)
    : await git.readOutlines(ids, progress.signal);

  return objects ? { objects } : loadObjects(request);
};

export const loadWholeObjects: Loader = async (request) => {
  const bodiless = objectsFor(request, ({ type }) => type === 'tree' || type === 'blob');
  const wholeObjects = new Map<ObjectId, GitObject | null>();

  await request.session.repository.readObjects(
    [...bodiless.keys()],
    (oid, object) => wholeObjects.set(oid, object),
    { everyBody: true, signal: request.progress.signal },
  );

  return { wholeObjects };
};

export const loadStorage: Loader = async (request) => ({
  storage: await gitFor(request).readStorage(
    [...objectsFor(request).keys()],
    request.progress.signal,
  ),
});

export const loadSignatures: Loader = async (request) => {
  const signed = objectsFor(
    request,
    ({ type, body }) => type === 'commit' && body.includes('\ngpgsig'),
  );
  const commits = [...signed.keys()];
  const rows = await gitFor(request).checkSignatures(commits, request.progress.signal);
  const signatureOf = (row: readonly string[]) =>
    Object.fromEntries(SIGNATURE_PARTS.map((part, index) => [part, row[index]])) as Signature;

  return { signatures: new Map(commits.map((oid, index) => [oid, signatureOf(rows[index]!)])) };
};

export const loadMailmap: Loader = async (request) => {
  const contacts = [...objectsFor(request).values()].flatMap((object) =>
    (['author', 'creator'] as const).flatMap(
      (role) => contactIn(textFromPerson(object, role) ?? '') ?? [],
    ),
  );

  return {
    mailmap: await gitFor(request).applyMailmap([...new Set(contacts)], request.progress.signal),
  };
};

function sharedLength(left: string, right = ''): number {
  let length = 0;
  while (length < left.length && left[length] === right[length]) length++;

  return length;
}

/** For each id, the length that tells it from all `existing` ones. */
function uniqueLengths(ids: readonly ObjectId[], existing: readonly ObjectId[]) {
  const sorted = [...new Set(existing)].sort();
  const lengths = new Map<ObjectId, number>();
  let next = 0;

  for (const oid of ids.toSorted()) {
    while (next < sorted.length && sorted[next]! < oid) next++;

    const after = sorted[sorted[next] === oid ? next + 1 : next];
    lengths.set(oid, Math.max(sharedLength(oid, sorted[next - 1]), sharedLength(oid, after)) + 1);
  }

  return lengths;
}

export const loadShortIds: Loader<'short ids'> = async (request) => {
  const { session, refs, facts, needs, progress } = request;
  const git = gitFor(request);
  const configured = Number(facts.config.get('core.abbrev'));
  const usual = configured || (await git.usualIdLength(idLength(session.repository.location)));
  const shortest = Math.min(...needs.map(({ length }) => length ?? usual));

  const ids = needs.flatMap(({ idsOf }) => refs.flatMap((ref) => idsOf(ref, facts)));
  const prefixes = new Set(ids.map((oid) => oid.slice(0, shortest)));
  const lengths = uniqueLengths(ids, await git.idsStartingWith([...prefixes], progress.signal));

  return {
    abbreviate: (oid, length = usual) => oid.slice(0, Math.max(length, lengths.get(oid) ?? 0)),
  };
};
