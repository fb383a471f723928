// Makes a worktree's parts again, out of sight, from its kept files and the object store.
import {
  closeSync,
  lutimesSync,
  mkdirSync,
  openSync,
  symlinkSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { RefsError } from '../../model/errors.ts';
import { pacer } from '../../model/pace.ts';
import { shortId } from '../../model/ref.ts';
import { isCopied, type FolderItem, type PlannedWorktree } from '../../model/worktree-change.ts';
import { setMode } from '../../repo/files/file-system.ts';
import type { GitFeatures, Repository } from '../../repo/repository.ts';
import { toBuffer, type Bytes } from '../../text/bytes.ts';
import { blobHash } from '../../worktrees/file-bytes.ts';
import { below, gitDirNamedIn, lookAt, recordOf } from '../../worktrees/places.ts';
import { eraseUnused } from './erase.ts';
import { KeptFiles } from './kept-files.ts';
import { withKeptBytes } from './kept-format.ts';
import type { Part } from './parts.ts';

/** Fails if anything has the name, be it a link. It is the owner's alone until its mode is set. */
function createFile(path: Bytes): number {
  return openSync(toBuffer(path), 'wx', 0o600);
}

async function writeCopy(path: Bytes, chunks: Iterable<Buffer>, pace: () => Promise<void>) {
  const descriptor = createFile(path);

  try {
    for (const chunk of chunks) {
      writeFileSync(descriptor, chunk);
      await pace();
    }
  } finally {
    closeSync(descriptor);
  }
}

/** No filter runs, since these files had exactly the bytes of their blobs. */
async function writeBlobs(git: GitFeatures, top: Bytes, items: readonly FolderItem[]) {
  const files = items.flatMap(({ path, size, blob }) => (blob ? { path, size, blob } : []));
  const open = new Set<number>();
  if (files.length === 0) return;

  function receiverFor(index: number) {
    const { path, size, blob } = files[index]!;
    const hash = blobHash(size, blob);
    const descriptor = createFile(below(top, path));
    open.add(descriptor);

    return {
      write(chunk: Buffer) {
        hash.update(chunk);
        writeFileSync(descriptor, chunk);
      },
      end() {
        open.delete(descriptor);
        closeSync(descriptor);
        if (hash.digest('hex') !== blob) {
          throw new RefsError('journal', `the blob ${shortId(blob)} is damaged`, "run 'git fsck'");
        }
      },
    };
  }

  try {
    await git.streamBlobs(
      files.map(({ blob }) => blob),
      receiverFor,
    );
  } finally {
    for (const descriptor of open) closeSync(descriptor);
  }
}

async function unpackPart(
  git: GitFeatures,
  { arriving: top, contents: { items } }: Part,
  bytesOf: (item: FolderItem) => Iterable<Buffer>,
): Promise<void> {
  const pace = pacer();
  await eraseUnused(top);

  for (const item of items) {
    const path = below(top, item.path);

    if (item.type === 'folder') mkdirSync(toBuffer(path), { mode: 0o700 });
    else if (item.type === 'link') symlinkSync(toBuffer(item.target!), toBuffer(path));
    else if (isCopied(item)) await writeCopy(path, bytesOf(item), pace);
  }

  await writeBlobs(git, top, items);
}

/** From the inside out, since a folder may be read-only, and each write in it moves its time. */
function setModesAndTimes({ arriving, contents }: Part): void {
  for (const { path, type, mode, modified } of contents.items.toReversed()) {
    const whole = toBuffer(below(arriving, path));

    lutimesSync(whole, new Date(modified), new Date(modified));
    if (type !== 'link') setMode(whole, mode);
  }
}

/** The record has another name if its old one is taken, and the repository may have moved. */
function pointAtRecord(folder: Bytes, record: Bytes): void {
  if (gitDirNamedIn(folder) === record) return;

  const gitFile = toBuffer(`${folder}/.git`);
  if (lookAt(`${folder}/.git`)) unlinkSync(gitFile);
  writeFileSync(gitFile, toBuffer(`gitdir: ${record}\n`), { flag: 'wx' });
}

export async function unpack(
  repository: Repository,
  { id, key, inventory, oid, isDetached }: PlannedWorktree,
  parts: readonly Part[],
): Promise<void> {
  const { location } = repository;
  const git = repository.usingGit('bringing a worktree back');

  await withKeptBytes(new KeptFiles(location).find(key)!, inventory, async (bytesOf) => {
    for (const part of parts) await unpackPart(git, part, bytesOf);
  });

  for (const part of parts) {
    if (part.name === 'folder') pointAtRecord(part.arriving, recordOf(location, id));
    setModesAndTimes(part);
    if (part.name === 'record' && isDetached) await git.detachHead({ gitDir: part.arriving }, oid!);
  }
}
