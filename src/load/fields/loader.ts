import type { Facts, Need } from '../../engine/fields/facts.ts';
import type { Field } from '../../engine/fields/index.ts';
import type { Progress } from '../../model/progress.ts';
import type { Ref } from '../../model/ref.ts';
import type { GitFeatures } from '../../repo/repository.ts';
import { display } from '../../text/printable.ts';
import type { Session } from '../session.ts';
import type { Source } from '../source.ts';

export interface Request<Kind extends Need['kind'] = Need['kind']> {
  readonly source: Source;
  readonly session: Session;
  readonly refs: readonly Ref[];
  /** What is loaded so far. */
  readonly facts: Facts;
  /** The fields that have a need of this kind, and those needs. */
  readonly fields: readonly Field[];
  readonly needs: readonly (Need & { kind: Kind })[];
  readonly progress: Progress;
}

/** Meets all needs of one kind. */
export type Loader<Kind extends Need['kind'] = Need['kind']> = (
  request: Request<Kind>,
) => Promise<Partial<Facts>>;

/** The git program, or a refusal that names the field which needs it. */
export function gitFor({ session, fields }: Request): GitFeatures {
  return session.repository.usingGit(`%(${display(fields[0]!.text)})`);
}
