// Amending and rebasing leave far more commits behind than accidents do.
import {
  authorOf,
  creationTime,
  headerOf,
  messageOf,
  storedParentsOf,
  subjectOf,
  type GitObject,
} from '../../model/git-object.ts';
import type { ObjectId } from '../../model/ref.ts';
import type { Trail } from './trail.ts';

export type ObjectsById = ReadonlyMap<ObjectId, GitObject>;

/** A rebase keeps all of this. The subject tells apart the commits that a script made in one second. */
function identityOf(commit: GitObject): string {
  const author = authorOf(commit);

  return `${author?.email} ${author?.time} ${subjectOf(commit)}`;
}

/** A tag that was renamed keeps all of this. */
export function identityOfTag(tag: GitObject): string {
  return `${headerOf(tag, 'object')} ${headerOf(tag, 'tagger')} ${messageOf(tag)}`;
}

export class EarlierVersions {
  readonly #versions = new Map<string, ObjectId[]>();
  readonly #known: ObjectsById;

  /** `possibleVersions` are the reachable commits that may have replaced lost ones. */
  constructor(
    private readonly lost: ObjectsById,
    possibleVersions: ObjectsById,
    private readonly trail: Trail,
  ) {
    this.#known = new Map([...lost, ...possibleVersions]);

    for (const [oid, commit] of this.#known) {
      const identity = identityOf(commit);
      if (!this.#versions.has(identity)) this.#versions.set(identity, []);
      this.#versions.get(identity)!.push(oid);
    }
  }

  /** Whether every lost commit under this tip lives on. One that a rebase dropped does not. */
  includes(tip: ObjectId): boolean {
    const melted = this.trail.rebased.get(tip);
    const commits = new Set([tip]);
    let unexplained = 0;

    for (const oid of commits) {
      const parents = storedParentsOf(this.lost.get(oid)!);
      const isFlattened = melted !== undefined && parents.length > 1;

      if (!isFlattened && !this.#livesOn(oid) && ++unexplained > (melted ?? 0)) return false;
      for (const parent of parents) if (this.lost.has(parent)) commits.add(parent);
    }

    return true;
  }

  #livesOn(oid: ObjectId): boolean {
    const versions = this.#versions.get(identityOf(this.lost.get(oid)!))!;

    return (
      this.#amendmentsOf(oid).length > 0 || versions.some((other) => this.#replaces(other, oid))
    );
  }

  /** A reword has two lines, of which the first only adds a commit on top. */
  #amendmentsOf(oid: ObjectId): ObjectId[] {
    return (this.trail.amendments.get(oid) ?? []).filter((next) => {
      const commit = this.#known.get(next);

      return next !== oid && !(commit && storedParentsOf(commit).includes(oid));
    });
  }

  #replaces(other: ObjectId, oid: ObjectId): boolean {
    // An amendment that was reset away again has work that the older commit lacks.
    if (other === oid || this.#amendmentsOf(other).includes(oid)) return false;

    const age = creationTime(this.#known.get(other)!) - creationTime(this.#known.get(oid)!);
    const { picked } = this.trail;

    // A rebase that was given up leaves copies that are newer than the commits which stay.
    if (picked.has(oid) && !this.lost.has(other)) return true;

    return age > 0 || (age === 0 && picked.has(other) && !picked.has(oid));
  }
}
