// A branch belongs to the author of its last commit, under the name that the mailmap gives.
import { authorOf, decodeFrom } from '../model/git-object.ts';
import type { Ref, RefName } from '../model/ref.ts';
import { toBytes, toText, type Bytes } from '../text/bytes.ts';
import type { RepoView } from './repo-view.ts';

export interface Owner {
  readonly name: string;
  readonly email: string;
}

function contactOf({ oid }: Ref, { objects }: RepoView): Bytes {
  const object = objects.get(oid ?? '');
  const author = object && authorOf(object);

  return author ? toBytes(decodeFrom(object, `${author.name} <${author.email}>`)) : ' <>';
}

function ownerIn(contact: Bytes): Owner {
  const [, name = '', email = ''] = /^(.*?) ?<([^>]*)>$/s.exec(toText(contact)) ?? [];

  return { name, email };
}

export function nameOfOwner({ name, email }: Owner): string {
  return name || email || 'nobody known';
}

/** Only git can follow the mailmap; without it, each author counts as written. */
export async function loadOwners(
  repo: RepoView,
  refs: readonly Ref[],
): Promise<Map<RefName, Owner>> {
  const { repository } = repo.session;
  await repo.session.loadObjects(refs.map(({ oid }) => oid));

  const contacts = refs.map((ref) => contactOf(ref, repo));
  const mailmap =
    repository.backend === 'git' && refs.length > 0
      ? await repository.usingGit('following the mailmap').applyMailmap([...new Set(contacts)])
      : undefined;

  return new Map(
    contacts.map((contact, index) => [
      refs[index]!.name,
      ownerIn(mailmap?.get(contact) ?? contact),
    ]),
  );
}
