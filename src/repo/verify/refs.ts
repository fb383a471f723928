import { peel, type Objects } from '../../model/git-object.ts';
import { pacer } from '../../model/pace.ts';
import type { Problem } from '../../model/problem.ts';
import { findRef, kindOf, lowerBound, type Ref } from '../../model/ref.ts';
import { brokenRule } from '../../model/ref-name.ts';
import { display } from '../../text/printable.ts';

const REFS_PER_STEP = 256;

/** What a check may look at: the refs under `refs/`, sorted, and the objects that were loaded. */
interface Known {
  readonly refs: readonly Ref[];
  readonly objects: Objects;
}

/** A check gives what is wrong with a ref, as the words that follow its name. */
interface Check {
  readonly kind: string;
  readonly severity: Problem['severity'];
  readonly test: (ref: Ref, known: Known) => string | null;
}

function badName({ name }: Ref): string | null {
  const rule = brokenRule(name, { allowOneLevel: true });

  return rule && `is badly named: ${rule}`;
}

function badContent({ garbage }: Ref): string | null {
  if (garbage === undefined) return null;

  return garbage === ''
    ? 'is an empty file'
    : `holds '${display(garbage.trimEnd().slice(0, 80))}', which names no object`;
}

function badTarget({ target }: Ref): string | null {
  if (target === undefined) return null;

  const rule = brokenRule(target, { allowOneLevel: true });

  return rule && `points at '${display(target)}', but ${rule}`;
}

function dangling(ref: Ref, { refs }: Known): string | null {
  // A `HEAD` that dangles is a branch that awaits its first commit.
  if (ref.target === undefined || ref.oid !== null || ref.name === 'HEAD') return null;
  if (badTarget(ref)) return null;

  const fate = findRef(refs, ref.target) ? 'leads to no object' : 'does not exist';

  return `points at ${display(ref.target)}, which ${fate}`;
}

/** Git may prune what other root refs point at; a symbolic ref's object is its target's problem. */
function ownObject({ name, oid, target }: Ref) {
  return target === undefined && (name === 'HEAD' || kindOf(name) !== 'root') ? oid : null;
}

function missingObject(ref: Ref, { objects }: Known): string | null {
  const oid = ownObject(ref);
  const end = oid && peel(objects, oid);
  if (end === null || objects.get(end) !== null) return null;

  return `${end === oid ? 'points at' : 'is a tag of'} the missing object ${end}`;
}

function notACommit(ref: Ref, { objects }: Known): string | null {
  const oid = ownObject(ref);
  const type = oid && kindOf(ref.name) === 'branch' && objects.get(oid)?.type;

  return type && type !== 'commit' ? `is a branch, but points at a ${type}` : null;
}

function nameConflict({ name }: Ref, { refs }: Known): string | null {
  const below = refs[lowerBound(refs, `${name}/`)]?.name;

  return below?.startsWith(`${name}/`) ? `is both a ref and a folder of ${display(below)}` : null;
}

const CHECKS: readonly Check[] = [
  { kind: 'bad-name', severity: 'error', test: badName },
  { kind: 'bad-content', severity: 'error', test: badContent },
  { kind: 'bad-target', severity: 'error', test: badTarget },
  { kind: 'missing-object', severity: 'error', test: missingObject },
  { kind: 'not-a-commit', severity: 'error', test: notACommit },
  { kind: 'name-conflict', severity: 'error', test: nameConflict },
  { kind: 'dangling-symref', severity: 'warning', test: dangling },
];

export async function checkRefs(
  subjects: readonly Ref[],
  known: Known,
  signal?: AbortSignal,
): Promise<Problem[]> {
  const pace = pacer(signal);
  const problems: Problem[] = [];

  for (const [index, ref] of subjects.entries()) {
    for (const { kind, severity, test } of CHECKS) {
      const fault = test(ref, known);
      if (fault === null) continue;

      problems.push({ severity, kind, ref: ref.name, message: `${display(ref.name)} ${fault}` });
    }
    if (index % REFS_PER_STEP === 0) await pace();
  }

  return problems;
}
