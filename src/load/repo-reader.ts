import type { Facts, Field } from '../engine/fields/index.ts';
import type { Config } from '../model/config.ts';
import type { Progress } from '../model/progress.ts';
import type { ObjectId, Ref, RefName } from '../model/ref.ts';
import type { Worktree } from '../model/worktree.ts';
import type { Bytes } from '../text/bytes.ts';
import { factsFor } from './fields/facts-for.ts';
import type { Session } from './session.ts';
import type { Source } from './source.ts';

/**
 * The part of a `RepoView` that needs no snapshot. `list` uses it alone, so that it reads only what
 * its patterns and fields ask for. Config, worktrees, root refs and revisions are each read once.
 */
export class RepoReader implements Source {
  readonly revisions = new Map<Bytes, ObjectId | null>();

  #config: Promise<Config> | undefined;
  #worktrees: Promise<readonly Worktree[]> | undefined;
  #rootRefs: Promise<readonly Ref[]> | undefined;

  constructor(readonly session: Session) {}

  readConfig(): Promise<Config> {
    return (this.#config ??= this.session.repository.readConfig());
  }

  readWorktrees(): Promise<readonly Worktree[]> {
    this.#worktrees ??= this.readConfig().then((config) =>
      this.session.repository.readWorktrees(config),
    );

    return this.#worktrees;
  }

  readRootRefs(): Promise<readonly Ref[]> {
    return (this.#rootRefs ??= this.session.repository.readRootRefs());
  }

  readRefsUnder(prefixes: readonly Bytes[]): Promise<readonly Ref[]> {
    return this.session.repository.readRefs({ prefixes });
  }

  readNamedRefs(names: readonly RefName[]): Promise<Map<RefName, Ref>> {
    return this.session.repository.readNamedRefs(names);
  }

  async resolveRevisions(revisions: readonly Bytes[]): Promise<(ObjectId | null)[]> {
    const unknown = revisions.filter((revision) => !this.revisions.has(revision));
    const ids = await this.session.repository.resolveRevisions(unknown);

    await this.session.loadObjects(ids);
    for (const [index, revision] of unknown.entries()) this.revisions.set(revision, ids[index]!);

    return revisions.map((revision) => this.revisions.get(revision)!);
  }

  /** Loads what these format fields read for these refs, and nothing more. */
  loadFields(
    refs: readonly Ref[],
    fields: readonly Field[],
    progress: Progress = {},
  ): Promise<Facts> {
    return factsFor(this, refs, fields, progress);
  }
}
