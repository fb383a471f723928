import { readFile } from 'node:fs/promises';
import type { Config } from '../../model/config.ts';
import type { Location } from '../../model/location.ts';
import type { StoredHistory } from '../../model/stored-history.ts';
import { exists, readBytes } from '../files/file-system.ts';
import { objectFolders } from '../files/object-folders.ts';
import { readReplaceRefs, type RefReader } from '../ref-store.ts';
import type { Environment } from '../types.ts';
import { parseLayer, type Layer } from './layer.ts';
import { LayeredHistory } from './layered-history.ts';

const SINGLE_FILE = 'info/commit-graph';
const CHAIN_FOLDER = 'info/commit-graphs';
const CHAIN_FILE = `${CHAIN_FOLDER}/commit-graph-chain`;

/** The file holds the parents that commits were made with, which each of these overrides. */
async function hasAlteredParents(refs: RefReader, { dataDir }: Location, env: Environment) {
  const files = [
    env.GIT_GRAFT_FILE ?? `${dataDir}/info/grafts`,
    env.GIT_SHALLOW_FILE ?? `${dataDir}/shallow`,
  ];

  return files.some(exists) || (await readReplaceRefs(refs, env)).length > 0;
}

/** As in git, the first folder that has a file or a chain decides, and a chain may span folders. */
function findLayers(folders: readonly string[]): string[] {
  const home = folders.find(
    (folder) => exists(`${folder}/${SINGLE_FILE}`) || exists(`${folder}/${CHAIN_FILE}`),
  );
  if (home === undefined) return [];
  if (exists(`${home}/${SINGLE_FILE}`)) return [`${home}/${SINGLE_FILE}`];

  const checksums = readBytes(`${home}/${CHAIN_FILE}`)?.match(/^[0-9a-f]+$/gm) ?? [];

  return checksums.map((checksum) => {
    const places = folders.map((folder) => `${folder}/${CHAIN_FOLDER}/graph-${checksum}.graph`);

    return places.find(exists) ?? places[0]!;
  });
}

async function readLayers(paths: readonly string[], { objectFormat }: Location): Promise<Layer[]> {
  const layers: Layer[] = [];

  for (const path of paths) {
    const layer = await parseLayer(await readFile(path), objectFormat);
    const below = layers.map(({ checksum }) => checksum).join('');
    if (layer.bases !== below) throw new RangeError('a layer belongs to another chain');

    layers.push(layer);
  }

  return layers;
}

/** Null where there is no commit-graph file, or where it is turned off, void or damaged. */
export async function readStoredHistory(
  refs: RefReader,
  location: Location,
  env: Environment,
  config: () => Promise<Config>,
): Promise<StoredHistory | null> {
  try {
    const paths = findLayers(objectFolders(location, env));
    if (paths.length === 0 || (await hasAlteredParents(refs, location, env))) return null;

    const [settings, layers] = await Promise.all([config(), readLayers(paths, location)]);

    return settings.getBoolean('core.commitgraph') === false ? null : new LayeredHistory(layers);
  } catch {
    // The file only saves time. Whatever keeps it from being read, the commits say the same.
    return null;
  }
}
