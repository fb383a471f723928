import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { openRepository } from '../../src/repo/open.ts';
import { OBJECT_FORMAT, REF_FORMAT, scratchFolder, TestRepository } from '../support/repository.ts';

export const HAS_REF_FILES = REF_FORMAT === 'files';
export const ID_LENGTH = OBJECT_FORMAT === 'sha1' ? 40 : 64;
export const MISSING_ID = 'e'.repeat(ID_LENGTH);
export { SCALE } from '../support/repository.ts';

export function canUse(backend) {
  return backend === 'git' || (HAS_REF_FILES && OBJECT_FORMAT === 'sha1');
}

/** Makes a function that opens a test repository, or a folder, with this backend. */
export function opener(backend) {
  return (place, env = {}) =>
    openRepository({ cwd: place.path ?? place, env: { ...process.env, ...env }, backend });
}

export function latin1(text) {
  return Buffer.from(text, 'latin1');
}

/** Creates refs whose names are bytes. */
export function createRefs(repo, names, oid = repo.id('HEAD')) {
  const input = latin1(names.map((name) => `create ${name}\0${oid}\0`).join(''));
  repo.git('update-ref', '--stdin', '-z', { input });
}

/** Writes a file in the git directory, behind git's back. */
export function writeGitFile(repo, name, contents) {
  const path = join(repo.gitDir, name);

  mkdirSync(join(path, '..'), { recursive: true });
  writeFileSync(path, latin1(contents), { mode: name.startsWith('hooks/') ? 0o755 : 0o644 });

  return path;
}

export function writeObject(repo, type, body) {
  return repo.git('hash-object', '-w', '--literally', '-t', type, '--stdin', {
    input: latin1(body),
  });
}

export function removeObject(repo, oid) {
  rmSync(join(repo.gitDir, 'objects', oid.slice(0, 2), oid.slice(2)));
}

/** Makes a ref that points at a missing object, in any ref format, and gives that id. */
export function createRefToNothing(repo, name) {
  const oid = repo.git('commit-tree', '-m', name, 'HEAD^{tree}');

  repo.git('update-ref', name, oid);
  removeObject(repo, oid);

  return oid;
}

export function addWorktree(repo, branch) {
  const path = join(scratchFolder('linked'), branch);
  repo.git('worktree', 'add', '-q', '-b', branch, path);

  return new TestRepository(path);
}

export function cloneOf(source, ...options) {
  const path = scratchFolder('clone');
  const format = HAS_REF_FILES ? [] : [`--ref-format=${REF_FORMAT}`];

  source.git('config', 'uploadpack.allowFilter', 'true');
  source.git('clone', '-q', '--template=', ...format, ...options, `file://${source.path}`, path);

  return new TestRepository(path);
}

/** Every file and folder in the git directory, with the time when it was last written. */
export function filesOf(repo) {
  return readdirSync(repo.gitDir, { recursive: true })
    .sort()
    .map((name) => `${name} ${statSync(join(repo.gitDir, name)).mtimeMs}`);
}

export function locksIn(repo) {
  return readdirSync(repo.gitDir, { recursive: true }).filter((name) =>
    /\.lock$|locks\//.test(name),
  );
}

export async function readObjects(repository, ids, options) {
  const objects = new Map();
  await repository.readObjects(ids, (oid, object) => objects.set(oid, object), options);

  return objects;
}

/** The lines that `git rev-list --parents --timestamp` would print, sorted. */
export async function readHistory(repository, tips, known = []) {
  const lines = [];
  await repository.readHistory(tips, known, (oid, time, parents) =>
    lines.push([time, oid, ...parents].join(' ')),
  );

  return lines.sort();
}

export function historyByGit(repo, ...tips) {
  return repo
    .git('rev-list', '--parents', '--timestamp', ...tips)
    .split('\n')
    .sort();
}

/** For fuzzing: each edit cuts some bytes at a place and puts one of `scraps` there. */
export function edits(scraps) {
  const edit = fc.record({
    place: fc.nat(10_000).map((step) => step / 10_000),
    cut: fc.constantFrom(0, 1, 1, 2, 50, Infinity),
    scrap: fc.constantFrom(...scraps),
  });

  return fc.array(edit, { minLength: 1, maxLength: 3 });
}

export function damaged(text, changes) {
  return changes.reduce((result, { place, cut, scrap }) => {
    const start = Math.floor(place * result.length);

    return result.slice(0, start) + scrap + result.slice(start + cut);
  }, text);
}
