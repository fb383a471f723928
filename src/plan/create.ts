import { refFinder } from '../model/name-folding.ts';
import { BRANCHES, displayName, kindOf, shortName, TAGS } from '../model/ref.ts';
import { brokenRuleForNew } from '../model/ref-name.ts';
import { lookUp, type Snapshot } from '../model/snapshot.ts';
import { upstreamOf } from '../model/upstream.ts';
import { whyCheckedOut, whyFixed } from './blocks.ts';
import { resolveCollisions } from './collisions.ts';
import type { NewRef } from './intent.ts';
import { blockedRow, NO_STEPS, safe, type PlanRow } from './plan.ts';
import { idOfTag } from './rename.ts';

function notesOn({ name, newTag }: NewRef, snapshot: Snapshot): string[] {
  const isTag = kindOf(name) === 'tag';
  const namesake = lookUp(snapshot, (isTag ? BRANCHES : TAGS) + shortName(name));
  const leftover = upstreamOf(snapshot.config, name);
  const notes = [
    namesake && `a ${kindOf(namesake.name)} has the same name, which git will call ambiguous`,
    leftover && `config left under this name makes it track ${displayName(leftover.name)}`,
    newTag && snapshot.config.getBoolean('tag.gpgsign') && "it is not signed; 'git tag -s' signs",
  ];

  return notes.filter((note) => typeof note === 'string');
}

function whyRefused({ name }: NewRef, snapshot: Snapshot): string | null {
  const rule = brokenRuleForNew(name);
  if (rule || refFinder(snapshot.refs, snapshot.config)(name)) return rule;

  // Giving an unborn branch a commit would make all of that commit's files look deleted.
  const unborn = whyCheckedOut(name, snapshot, 'it has no commit yet, so choose another name');

  return unborn ?? whyFixed(name, snapshot);
}

/** Makes branches and tags. No name that exists is ever taken over. */
export function planCreate(refs: readonly NewRef[], snapshot: Snapshot): PlanRow[] {
  const rows = refs.map((ref): PlanRow => {
    const { name, oid, newTag } = ref;
    const refusal = whyRefused(ref, snapshot);
    if (refusal) return blockedRow({ name, oid }, refusal);

    return {
      name,
      oid,
      ...safe(ref.origin),
      ...NO_STEPS,
      notes: [...(ref.notes ?? []), ...notesOn(ref, snapshot)],
      newTag,
      changes: [{ from: null, to: { name, value: { oid: newTag ? idOfTag(newTag, oid) : oid } } }],
    };
  });

  return resolveCollisions(rows, snapshot, (_, obstacle) => `${obstacle}; choose another name`);
}
