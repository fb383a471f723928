import type { Problem } from '../model/problem.ts';
import type { Verification, VerifyOptions } from '../repo/repository.ts';
import type { Session } from './session.ts';

export type { Verification };

/** Runs the repository's checks on the session's objects, so that none is read twice. */
export function verify(session: Session, options: VerifyOptions = {}): Promise<Verification> {
  return session.repository.verify(async (ids) => {
    await session.loadObjects(ids, options);

    return session.objects;
  }, options);
}

/** Yields to the event loop as it goes, so that the screen stays responsive. */
export async function findProblems(session: Session, options?: VerifyOptions): Promise<Problem[]> {
  return (await verify(session, options)).problems;
}
