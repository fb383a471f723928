/** Where a repository lives and how it stores refs and objects. All paths are absolute. */
export interface Location {
  /** The git directory of the current worktree. */
  readonly gitDir: string;
  /** The git directory that all worktrees share. */
  readonly commonDir: string;
  /** Null in a bare repository, or inside the git directory. */
  readonly workTree: string | null;
  readonly refFormat: 'files' | 'reftable';
  readonly objectFormat: 'sha1' | 'sha256';
}

export function idLength({ objectFormat }: Location): number {
  return objectFormat === 'sha1' ? 40 : 64;
}
