import { relative } from 'node:path';
import type { Location } from '../../model/location.ts';
import { toBytes, type Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import { listFolder, pathIn } from '../files/file-system.ts';

/** The files at any depth below `folder`, which is empty or ends in a slash. Follows no links. */
export function* filesUnder(
  home: string,
  folder: Bytes,
  enters: (folder: Bytes) => boolean = () => true,
): Generator<Bytes> {
  for (const entry of listFolder(pathIn(home, folder))) {
    const name = folder + entry.name;

    if (!entry.isDirectory()) yield name;
    else if (enters(name)) yield* filesUnder(home, `${name}/`, enters);
  }
}

/** The path of a file in the git directory `home`, as a problem gives it. */
export function shownPath({ commonDir }: Location, home: string, name: Bytes): string {
  return display(home === commonDir ? name : `${toBytes(relative(commonDir, home))}/${name}`);
}
