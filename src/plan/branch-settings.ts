// The settings that a rename changes outside the branch's own section of the repository's config.
import type { SettingChange } from '../model/change.ts';
import { Config } from '../model/config.ts';
import { BRANCHES, kindOf, shortName, type RefName } from '../model/ref.ts';
import { LOCAL_REMOTE, mergedRef, trackerFinder, type ServerRef } from '../model/upstream.ts';
import type { Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import type { PlanRow } from './plan.ts';

/** One of the config files that belong to the repository. */
export interface ConfigFile {
  /** Whose `config.worktree` it is. Default: it is the repository's own config. */
  readonly worktree?: Bytes | null;
  readonly config: Config;
}

/** A branch that gets a new name, here or on a server. */
interface Renamed extends ServerRef {
  readonly newName: RefName;
}

export function settingKey({
  branch,
  variable,
}: Pick<SettingChange, 'branch' | 'variable'>): Bytes {
  return `branch.${shortName(branch)}.${variable}`;
}

function renamedBy({ name, newName, changes, push }: PlanRow): Renamed[] {
  const [created, deleted] = push?.updates ?? [];

  return [
    ...(changes.length > 0 ? [{ remote: LOCAL_REMOTE, name, newName: newName! }] : []),
    ...(deleted ? [{ remote: push!.remote, name: deleted.name, newName: created!.name }] : []),
  ].filter((renamed) => kindOf(renamed.name) === 'branch');
}

function repointed(values: readonly Bytes[], { name, newName }: Renamed): Bytes[] {
  return values.map((value) => (mergedRef(value) === name ? newName : value));
}

function variablesOf({ entries }: Config, branch: RefName): string[] {
  const prefix = settingKey({ branch, variable: '' });
  const rests = entries.flatMap(([key]) =>
    key.startsWith(prefix) ? key.slice(prefix.length) : [],
  );

  return [...new Set(rests.filter((rest) => !rest.includes('.')))];
}

/** Makes the planner for one config file. `shared` is the repository's own config. */
function plannerFor({ worktree, config }: ConfigFile, shared: Config, leaving: Set<RefName>) {
  const isShared = worktree === undefined;
  const trackersOf = trackerFinder(
    isShared ? config : new Config([...shared.entries, ...config.entries]),
  );
  const valuesOf = (branch: RefName, variable: string) =>
    config.getAll(settingKey({ branch, variable }));
  const change = (
    branch: RefName,
    variable: string,
    to: Bytes[],
    from = valuesOf(branch, variable),
  ) => ({ branch, variable, worktree, from, to }) satisfies SettingChange;

  /** Git leaves a worktree's own settings under the old name, where they do nothing. */
  function carried({ name, newName }: PlanRow, ownUpstream: Renamed | undefined): SettingChange[] {
    return variablesOf(config, name).flatMap((variable) => {
      const values = valuesOf(name, variable);
      const next = variable === 'merge' && ownUpstream ? repointed(values, ownUpstream) : values;

      return [
        change(name, variable, []),
        change(newName!, variable, next, leaving.has(newName!) ? [] : undefined),
      ];
    });
  }

  return (row: PlanRow): SettingChange[] => {
    const renames = renamedBy(row);
    const isLocalBranch = row.name.startsWith(BRANCHES);
    const trackers = renames.flatMap((renamed) =>
      trackersOf(renamed)
        .filter((branch) => branch !== row.name && valuesOf(branch, 'merge').length > 0)
        .map((branch) => change(branch, 'merge', repointed(valuesOf(branch, 'merge'), renamed))),
    );

    if (!isShared) {
      const ownUpstream = renames.find((renamed) => trackersOf(renamed).includes(row.name));

      return [...trackers, ...(isLocalBranch ? carried(row, ownUpstream) : [])];
    }
    if (!row.newUpstream) return trackers;

    return [
      ...trackers,
      change(row.name, 'remote', [row.newUpstream.remote]),
      change(row.name, 'merge', [row.newUpstream.name]),
    ];
  };
}

/** Makes a function that gives the settings which change with one of these rows of a rename. */
export function settingsFinder(
  files: readonly ConfigFile[],
  rows: readonly PlanRow[],
): (row: PlanRow) => SettingChange[] {
  const shared = files.find(({ worktree }) => worktree === undefined)!.config;
  const leaving = new Set(rows.map(({ name }) => name));
  const planners = files.map((file) => plannerFor(file, shared, leaving));

  return (row) => planners.flatMap((planner) => planner(row));
}

/** Makes a check for settings that a rename cannot change, as in an included or a global file. */
export function outsideSettingsFinder(
  all: Config,
  files: readonly ConfigFile[],
): (row: PlanRow) => string | undefined {
  const own = new Set(files.flatMap(({ config }) => config.entries.map(([key]) => key)));
  const outside = new Config(all.entries.filter(([key]) => !own.has(key)));
  const trackersOf = trackerFinder(all);

  return (row) => {
    const [key] = [
      ...(row.name.startsWith(BRANCHES) ? variablesOf(outside, row.name) : []).map((variable) =>
        settingKey({ branch: row.name, variable }),
      ),
      ...renamedBy(row)
        .flatMap(trackersOf)
        .map((branch) => settingKey({ branch, variable: 'merge' })),
    ].filter((candidate) => !own.has(candidate));

    return (
      key &&
      `${display(key)} is set outside this repository's config, and was left; 'git config --show-origin --list' shows where`
    );
  };
}
