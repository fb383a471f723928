import type { Config } from '../../model/config.ts';
import type { Location } from '../../model/location.ts';
import { sharingOf, type Sharing } from './sharing.ts';

/** What a repository's config says about writing its files. We follow it wherever git would. */
export interface WriteRules {
  readonly location: Location;
  readonly sharing: Sharing | null;
  readonly ignoresCase: boolean;
  /** Whether a ref must be on the disk before it is put in place. */
  readonly flushesRefs: boolean;
  /** Milliseconds to wait for the lock of a ref, and for that of `packed-refs`. */
  readonly refTimeout: number;
  readonly packedRefsTimeout: number;
}

/** Git's default for `packed-refs`. It waits less for other files, which only fails sooner. */
export const USUAL_TIMEOUT = 1000;

/** The words of `core.fsync` that take in refs. Git accepts the beginning of a word too. */
const WITH_REFS = ['reference', 'committed', 'added', 'all'];

function timeoutOf(config: Config, key: string): number {
  const milliseconds = config.getInteger(key) ?? USUAL_TIMEOUT;

  return milliseconds < 0 ? Infinity : milliseconds;
}

export function writeRulesOf(location: Location, config: Config): WriteRules {
  const flushed = config.get('core.fsync')?.match(/[^,\s]+/g) ?? [];

  return {
    location,
    sharing: sharingOf(config),
    ignoresCase: config.getBoolean('core.ignorecase') ?? false,
    flushesRefs: flushed.some((word) => WITH_REFS.some((name) => name.startsWith(word))),
    refTimeout: timeoutOf(config, 'core.filesreflocktimeout'),
    packedRefsTimeout: timeoutOf(config, 'core.packedrefstimeout'),
  };
}
