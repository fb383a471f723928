import type { Config } from '../../model/config.ts';
import { shortName, type RefName } from '../../model/ref.ts';
import { destinationOf, parseRefspec } from '../../model/refspec.ts';
import { fetchRefspecs } from '../../model/upstream.ts';
import type { Bytes } from '../../text/bytes.ts';

/** Where `git push` would send each branch. */
export class PushTargets {
  #fallbackRemote: Bytes | undefined;

  constructor(private readonly config: Config) {}

  /** The remote, if a setting names one. */
  namedRemote(branch: RefName): Bytes | undefined {
    const section = `branch.${shortName(branch)}`;

    return (
      this.config.get(`${section}.pushremote`) ??
      this.config.get('remote.pushdefault') ??
      this.config.get(`${section}.remote`)
    );
  }

  /** The name on the server, if one of the remote's push refspecs gives it. */
  serverName(branch: RefName): RefName | null {
    return destinationOf(this.#pushRefspecs(branch).map(parseRefspec), branch);
  }

  /** The remote-tracking branch of its push destination: git's `@{push}`. */
  tracking(branch: RefName, upstream: RefName | null): RefName | null {
    const { config } = this;
    const remote = this.#remoteOf(branch);
    const followerOf = (name: RefName | null) =>
      name && destinationOf(fetchRefspecs(config, remote), name);

    if (this.#pushRefspecs(branch).length > 0) return followerOf(this.serverName(branch));
    if (config.getBoolean(`remote.${remote}.mirror`)) return followerOf(branch);

    switch (config.get('push.default')) {
      case 'nothing':
        return null;
      case 'matching':
      case 'current':
        return followerOf(branch);
      case 'upstream':
      case 'tracking':
        return upstream;
      default:
        return followerOf(branch) === upstream ? upstream : null;
    }
  }

  #pushRefspecs(branch: RefName): Bytes[] {
    return this.config.getAll(`remote.${this.#remoteOf(branch)}.push`);
  }

  #remoteOf(branch: RefName): Bytes {
    return this.namedRemote(branch) ?? (this.#fallbackRemote ??= this.#onlyRemote() ?? 'origin');
  }

  #onlyRemote(): Bytes | undefined {
    const remotes = this.config.subsections('remote');

    return remotes.length === 1 ? remotes[0] : undefined;
  }
}
