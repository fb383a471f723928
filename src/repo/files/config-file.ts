// The repository's own config files.
import { Config, type ConfigChange, type ConfigEntry, type OwnConfig } from '../../model/config.ts';
import { parseConfig } from '../../model/config-syntax.ts';
import {
  joinSections,
  setVariable,
  splitSections,
  type TextSection,
} from '../../model/config-text.ts';
import { RefsError } from '../../model/errors.ts';
import type { Location } from '../../model/location.ts';
import { toBuffer, toBytes, type Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import { exists, pathIn, readBytes } from './file-system.ts';
import { LockFile } from './lock-file.ts';
import { linkedWorktreeIds, worktreeFile } from './worktree-files.ts';
import type { WriteRules } from './write-rules.ts';

type Owner = OwnConfig['worktree'];

function placeOf(location: Location, worktree: Owner): [home: string, name: Bytes] {
  return worktree === undefined
    ? [location.dataDir, 'config']
    : [location.commonDir, worktreeFile(worktree, 'config.worktree')];
}

export function configPath(location: Location, worktree?: Owner): Bytes {
  const [home, name] = placeOf(location, worktree);

  return `${toBytes(home)}/${name}`;
}

function readText(location: Location, worktree?: Owner): Bytes {
  return readBytes(toBuffer(configPath(location, worktree))) ?? '';
}

export function readConfigEntries(location: Location, worktree?: Owner): ConfigEntry[] {
  return parseConfig(readText(location, worktree), configPath(location, worktree));
}

export function readOwnConfig(location: Location): OwnConfig[] {
  const entries = readConfigEntries(location);
  if (!new Config(entries).getBoolean('extensions.worktreeconfig')) return [{ entries }];

  const ofWorktrees = [null, ...linkedWorktreeIds(location)].map((worktree) => ({
    worktree,
    entries: readConfigEntries(location, worktree),
  }));

  return [{ entries }, ...ofWorktrees];
}

export function readConfigSections(location: Location): TextSection[] {
  return splitSections(readText(location));
}

/**
 * Rewrites a config file in one step, under git's lock. `git config` cannot check that a section is
 * unchanged before it removes it, nor put one back in its place, and takes a process for each.
 */
export async function editConfigFile(
  rules: WriteRules,
  edit: (sections: TextSection[]) => TextSection[],
  worktree?: Owner,
): Promise<void> {
  const { location } = rules;
  const lock = await LockFile.acquire(rules, ...placeOf(location, worktree));

  try {
    const before = readText(location, worktree);
    const after = joinSections(edit(splitSections(before)));
    if (after === before) return;

    // A config file may hold secrets, and must not become more readable than it was.
    lock.keepMode();
    lock.write(after, { durable: true });
    lock.commit();
  } finally {
    lock.release();
  }
}

/** Throws unless each key is one that git takes, and each worktree is still there. */
export function assertSettable(location: Location, changes: readonly ConfigChange[]): void {
  for (const { key, values, worktree } of changes) {
    if (
      !/^[a-z\d-]+\.(?:[^\n]*\.)?[a-z][a-z\d-]*$/i.test(key) ||
      `${key}${values.join()}`.includes('\0')
    ) {
      throw new RefsError(
        'usage',
        `git's config cannot hold '${display(key)}' or its value`,
        'choose another name or value',
      );
    }
    if (worktree && !exists(pathIn(location.commonDir, worktreeFile(worktree, '.')))) {
      throw new RefsError('changed', `the worktree '${display(worktree)}' is gone`);
    }
  }
}

/** Makes the changes with one write for each file. */
export async function setInConfigFiles(
  rules: WriteRules,
  changes: readonly ConfigChange[],
): Promise<void> {
  assertSettable(rules.location, changes);

  for (const worktree of new Set(changes.map((change) => change.worktree))) {
    const own = changes.filter((change) => change.worktree === worktree);

    await editConfigFile(rules, (sections) => own.reduce(setVariable, sections), worktree);
  }
}
