import { rmdirSync } from 'node:fs';
import type { Bytes } from '../../model/bytes.ts';
import { listFolder, pathIn } from './file-system.ts';

function removeIfEmpty(home: string, folder: Bytes): boolean {
  try {
    rmdirSync(pathIn(home, folder));

    return true;
  } catch {
    // Whatever keeps the folder there, such as a ref inside it, is a reason to leave it.
    return false;
  }
}

/** Removes the folders that a deleted file leaves empty, keeping `refs/heads` and its like. */
export function removeEmptyParents(home: string, name: Bytes): void {
  const parts = name.split('/').slice(0, -1);
  const kept = parts.indexOf('refs') + 2;

  while (parts.length > kept && removeIfEmpty(home, parts.join('/'))) parts.pop();
}

/** Clears a tree of empty folders from the place where a file is to go. */
export function removeEmptyTree(home: string, name: Bytes): void {
  for (const entry of listFolder(pathIn(home, name))) {
    if (entry.isDirectory()) removeEmptyTree(home, `${name}/${entry.name}`);
  }

  removeIfEmpty(home, name);
}
