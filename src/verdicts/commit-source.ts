import type { CommitGraph } from '../engine/graph/commit-graph.ts';
import type { Objects } from '../model/git-object.ts';
import type { Progress } from '../model/progress.ts';
import type { ObjectId } from '../model/ref.ts';
import type { Environment, Repository } from '../repo/repository.ts';

/** What verdicts need of an open repository. `graph` and `objects` hold what is loaded so far. */
export interface CommitSource {
  readonly repository: Pick<Repository, 'backend' | 'location' | 'usingGit'>;
  readonly env: Environment;
  readonly graph: CommitGraph;
  readonly objects: Objects;
  shallowCommits(): ObjectId[];
  loadGraph(tips: readonly ObjectId[], progress?: Progress): Promise<CommitGraph>;
  loadObjects(ids: readonly ObjectId[], progress?: Progress): Promise<void>;
}
