import { expansionsOf, type ObjectId } from '../../model/ref.ts';
import { brokenRule } from '../../model/ref-name.ts';
import type { Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import { needsGit } from '../errors.ts';
import type { RefStore } from '../ref-store.ts';
import type { ObjectView } from './object-view.ts';

const REVISION = /^([^^~]+)((?:\^\{[a-z]*\}|[\^~]\d*)*)$/s;
const SUFFIX = /\^\{([a-z]*)\}|([\^~])(\d*)/g;

/** Reflogs, upstreams, paths, searches by message, and the private refs of another worktree. */
const BEYOND_US = /@\{|:|\^\{\/|^(?:main-worktree|worktrees\/[^/]+)\/(?!HEAD(?:$|[\^~]))/;
const OTHER_HEAD = /^(?:main-worktree|worktrees\/([^/]+))\/HEAD$/;

/** A short id, alone or at the end of what `git describe` prints. */
const ABBREVIATION = /^(?:.+-g)?([0-9a-f]{4,40})$/i;

async function resolveName(store: RefStore, name: Bytes): Promise<ObjectId | null> {
  if (brokenRule(name, { allowOneLevel: true }) !== null) return null;

  const otherHead = OTHER_HEAD.exec(name);
  const head = otherHead && (await store.readHead(otherHead[1] ?? null));
  if (head && 'oid' in head) return head.oid;

  const names = head && 'target' in head ? [head.target] : expansionsOf(name);
  const refs = await store.readNamedRefs(names);

  return names.map((full) => refs.get(full)?.oid).find(Boolean) ?? null;
}

/** A full id comes before a ref of that name, and a ref before a short id. */
async function candidatesFor(store: RefStore, view: ObjectView, name: Bytes): Promise<ObjectId[]> {
  if (/^[0-9a-f]{40}$/i.test(name)) return [name.toLowerCase()];

  const oid = await resolveName(store, name === '@' ? 'HEAD' : name);
  const prefix = ABBREVIATION.exec(name)?.[1];
  if (oid) return [oid];

  return prefix ? view.database.idsStartingWith(prefix.toLowerCase()) : [];
}

async function peelTo(view: ObjectView, oid: ObjectId, type: string): Promise<ObjectId | null> {
  if (type === 'object') return oid;

  const chain = await view.followTags(oid);
  const end = chain.at(-1)!;
  if (type === '') return end.oid;
  if (type === 'tree' && end.type === 'commit')
    return (await view.readCommit(end.oid))?.tree ?? null;

  return chain.find((link) => link.type === type)?.oid ?? null;
}

/** `^n` is one step to the nth parent, and `~n` is n steps to the first. */
async function ancestorOf(view: ObjectView, oid: ObjectId, operator: string, count: number) {
  const [steps, parent] = operator === '~' ? [count, 0] : [Math.min(count, 1), count - 1];
  let current = await peelTo(view, oid, 'commit');

  for (let step = 0; step < steps && current; step++) {
    current = (await view.readCommit(current))?.parents[parent] ?? null;
  }

  return current;
}

async function applySuffixes(view: ObjectView, start: ObjectId, suffixes: string) {
  let oid: ObjectId | null = start;

  for (const [, type = '', operator, digits] of suffixes.matchAll(SUFFIX)) {
    oid &&= operator
      ? await ancestorOf(view, oid, operator, Number(digits || 1))
      : await peelTo(view, oid, type);
  }

  return oid && view.database.has(oid) ? oid : null;
}

/** Names and ids, with `^`, `~` and `^{type}`. The rest of gitrevisions(7) is refused. */
export async function resolveRevision(
  store: RefStore,
  view: ObjectView,
  revision: Bytes,
): Promise<ObjectId | null> {
  if (BEYOND_US.test(revision)) throw needsGit(`the revision '${display(revision)}'`);

  const [, name = '', suffixes = ''] = REVISION.exec(revision) ?? [];
  const candidates = await candidatesFor(store, view, name);
  const results = await Promise.all(candidates.map((oid) => applySuffixes(view, oid, suffixes)));

  // A short id that fits several objects will do if the suffixes fit only one of them.
  const [oid = null, rival] = results.filter((result) => result !== null);

  return rival ? null : oid;
}
