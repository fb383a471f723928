import type { Location } from '../model/location.ts';
import { FilesRefStore } from './files/files-ref-store.ts';
import type { RefStore } from './ref-store.ts';
import { ReftableRefStore } from './reftable/reftable-ref-store.ts';

export function openRefStore(location: Location): RefStore {
  return location.refFormat === 'files'
    ? new FilesRefStore(location)
    : new ReftableRefStore(location);
}
