import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Config, type ConfigEntry } from '../../model/config.ts';
import type { Location } from '../../model/location.ts';
import { asLines, toBuffer, toBytes, type Bytes } from '../../text/bytes.ts';
import { FilesRefStore } from '../files/files-ref-store.ts';
import { refMethodsOf, type RefStore } from '../ref-store.ts';
import type { Environment, Repository } from '../repository.ts';
import { discover } from './discover.ts';
import { Git } from './git.ts';
import { findIncomplete, importPack, packObjects } from './packs.ts';
import { readObjects } from './read-objects.ts';
import { ReftableRefStore } from './reftable-ref-store.ts';
import { resolveRevisions } from './revisions.ts';
import { updateRefs } from './update-refs.ts';

async function readConfig(git: Git): Promise<Config> {
  const records = (await git.read(['config', '--list', '-z'])).split('\0').slice(0, -1);

  return new Config(
    records.map((record): ConfigEntry => {
      const newline = record.indexOf('\n');

      return newline < 0 ? [record, null] : [record.slice(0, newline), record.slice(newline + 1)];
    }),
  );
}

async function writeTags(git: Git, bodies: readonly Bytes[]): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'refs-tui-'));

  try {
    const paths = bodies.map((_, index) => join(folder, String(index)));
    for (const [index, path] of paths.entries()) writeFileSync(path, toBuffer(bodies[index]!));

    // `--literally`, because an old tag may lack a tagger, and stays as it was.
    await git.run(
      ['hash-object', '-w', '-t', 'tag', '--literally', '--no-filters', '--stdin-paths'],
      {
        input: asLines(paths.map(toBytes)),
        mode: 'write',
      },
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function refStoreAt(git: Git, location: Location): RefStore {
  return location.refFormat === 'files'
    ? new FilesRefStore(location)
    : new ReftableRefStore(git, location);
}

export async function openGitRepository(cwd: string, env: Environment): Promise<Repository> {
  const git = new Git(cwd, env);
  const location = await discover(git);
  const store = refStoreAt(git, location);

  return {
    backend: 'git',
    location,
    git,
    ...refMethodsOf(store, location),

    readConfig: () => readConfig(git),
    readObjects: (ids, visit, options) => readObjects(git, ids, visit, options),
    resolveRevisions: (revisions) => resolveRevisions(git, revisions),
    findIncomplete: (tips) => findIncomplete(git, tips),

    readHistory: (tips, known, visit, signal) =>
      git.readLines(
        ['rev-list', '--parents', '--timestamp', '--ignore-missing', '--stdin'],
        (line) => {
          const [time, oid, ...parents] = line.split(' ');
          visit(oid!, Number(time), parents);
        },
        { input: asLines([...tips, ...known.map((oid) => `^${oid}`)]), signal },
      ),

    updateRefs: (updates, message) => updateRefs({ git, location, store }, updates, message),
    writeTags: (bodies) => writeTags(git, bodies),
    packObjects: (tips, excluded, file) => packObjects(git, tips, excluded, file),
    importPack: (file) => importPack(git, file),
  };
}
