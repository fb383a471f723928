import { Config } from '../../model/config.ts';
import type { Objects } from '../../model/git-object.ts';
import type { ObjectId, Ref, RefName } from '../../model/ref.ts';
import type { Bytes } from '../../text/bytes.ts';
import type { AheadBehind } from '../graph/ahead-behind.ts';

export type Direction = 'upstream' | 'push';

/** The branch on a remote that a local branch pulls from or pushes to. */
export interface RemoteBranch {
  readonly remote: Bytes | undefined;
  /** Its name on the server. */
  readonly name: RefName | null;
  /** Its remote-tracking branch. */
  readonly tracking: RefName | null;
}

interface Storage {
  readonly diskSize: number;
  readonly deltaBase: ObjectId;
}

export const SIGNATURE_PARTS = [
  'output',
  'grade',
  'signer',
  'key',
  'fingerprint',
  'primarykeyfingerprint',
  'trustlevel',
] as const;

export type Signature = Readonly<Record<(typeof SIGNATURE_PARTS)[number], Bytes>>;

/** All that fields read besides the ref itself. A part stays empty unless some field needs it. */
export interface Facts {
  /** Seconds since the epoch. */
  readonly now: number;
  readonly objects: Objects;
  readonly config: Config;
  /** Trees and blobs with their bodies. */
  readonly wholeObjects: Objects;
  /** The commits whose parents a shallow clone lacks. */
  readonly shallow: ReadonlySet<ObjectId>;
  /** The ref that `HEAD` resolves to, which is `HEAD` itself when it is detached. */
  readonly head: RefName | null;
  /** The last ref in the chain of each symbolic ref. */
  readonly symbolicEnds: ReadonlyMap<RefName, Ref>;
  readonly worktreePaths: ReadonlyMap<RefName, Bytes>;
  readonly remoteBranches: Readonly<Record<Direction, ReadonlyMap<RefName, RemoteBranch>>>;
  /** How far a branch is ahead of and behind `tracking`; undefined if that ref is gone. */
  readonly divergence: (branch: Ref, tracking: RefName) => AheadBehind | undefined;
  readonly shorten: (name: RefName) => Bytes;
  /** A unique prefix of at least this length; by default, of the configured length. */
  readonly abbreviate: (oid: ObjectId, length?: number) => string;
  readonly storage: ReadonlyMap<ObjectId, Storage>;
  readonly signatures: ReadonlyMap<ObjectId, Signature>;
  /** From `Name <email>` to the same after the mailmap. */
  readonly mailmap: ReadonlyMap<Bytes, Bytes>;
  /** The values of the fields that are worked out for all refs at once, by the field's text. */
  readonly computed: ReadonlyMap<Bytes, ReadonlyMap<RefName, Bytes>>;
}

export type PlainNeed =
  | 'objects'
  /** Only the type and size of each ref's own object, which are far quicker to read. */
  | 'outlines'
  | 'config'
  | 'whole objects'
  | 'shallow'
  | 'head'
  | 'symbolic ends'
  | 'worktrees'
  | 'remote branches'
  | 'divergence'
  | 'storage'
  | 'signatures'
  | 'mailmap';

export type Selector<Value> = (ref: Ref, facts: Facts) => Value;

/** What must be in {@link Facts} before a field is read. */
export type Need =
  | { readonly kind: PlainNeed }
  | { readonly kind: 'short names'; readonly nameOf: Selector<RefName | undefined> }
  | {
      readonly kind: 'short ids';
      readonly idsOf: Selector<readonly ObjectId[]>;
      readonly length?: number;
    }
  | { readonly kind: 'ahead-behind'; readonly field: Bytes; readonly revision: Bytes }
  | { readonly kind: 'is-base'; readonly field: Bytes; readonly revision: Bytes }
  | {
      readonly kind: 'describe';
      readonly field: Bytes;
      readonly options: readonly Bytes[];
      readonly idOf: Selector<ObjectId | null>;
    };

export function needs(...kinds: PlainNeed[]): Need[] {
  return kinds.map((kind) => ({ kind }));
}

export function emptyFacts(now: number, objects: Objects = new Map()): Facts {
  return {
    now,
    objects,
    config: new Config([]),
    wholeObjects: new Map(),
    shallow: new Set(),
    head: null,
    symbolicEnds: new Map(),
    worktreePaths: new Map(),
    remoteBranches: { upstream: new Map(), push: new Map() },
    divergence: () => undefined,
    shorten: (name) => name,
    abbreviate: (oid) => oid,
    storage: new Map(),
    signatures: new Map(),
    mailmap: new Map(),
    computed: new Map(),
  };
}
