import type { Config } from '../model/config.ts';
import type { Location } from '../model/location.ts';
import { editConfigFile, readConfigSections, readOwnConfig } from './files/config-file.ts';
import { releaseAbandonedLocks } from './files/lock-file.ts';
import { readStrayRefs } from './files/loose-refs.ts';
import { addCuts, readCuts } from './files/shallow-file.ts';
import { share } from './files/sharing.ts';
import { watchRefStore } from './files/watch.ts';
import { readWorktrees } from './files/worktrees.ts';
import type { WriteRules } from './files/write-rules.ts';
import type { RefStore } from './ref-store.ts';
import type { Repository } from './repository.ts';

/** The methods of a repository that both backends answer from the git directory's files. */
export function commonMethods(
  store: RefStore,
  location: Location,
  rules: () => Promise<WriteRules>,
) {
  return {
    location,
    readRefs: store.readRefs.bind(store),
    readNamedRefs: store.readNamedRefs.bind(store),
    readRootRefs: store.readRootRefs.bind(store),
    readReflogs: store.readReflogs.bind(store),
    readStrayRefs: (candidatesAmong) => readStrayRefs(location, candidatesAmong),
    readWorktrees: (config: Config) => readWorktrees(store, location, config),
    readOwnConfig: () => readOwnConfig(location),
    readConfigSections: () => readConfigSections(location),
    readShallowCommits: () => readCuts(location),
    watch: (onChange) => watchRefStore(location, onChange),

    editConfig: async (edit) => editConfigFile(await rules(), edit),
    addShallowCommits: async (commits) => addCuts(await rules(), commits),
    share: async (path) => share(path, (await rules()).sharing),
    releaseAbandonedLocks: () => releaseAbandonedLocks(location),
  } satisfies Partial<Repository>;
}
