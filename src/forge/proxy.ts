// The proxy that the environment names for a forge. It sees only the host: TLS runs through it.
import { isLoopback, parseUrl } from '../engine/forges/hosts.ts';
import type { Environment } from '../repo/repository.ts';

/** As for git, a name in the list covers its subdomains. It may have a port. */
function isExempt({ hostname, port }: URL, list: string): boolean {
  const spellings = [`.${hostname}`, `.${hostname}:${port || 443}`];

  return list.split(/[\s,]+/).some((entry) => {
    const domain = `.${entry.toLowerCase().replace(/^\*?\./, '')}`;

    return entry === '*' || spellings.some((spelling) => spelling.endsWith(domain));
  });
}

/** Null where requests go directly. A loopback API may be plain HTTP, which a proxy could read. */
export function proxyFor(api: URL, env: Environment): URL | null {
  const address = env.https_proxy || env.HTTPS_PROXY;
  if (!address || isLoopback(api) || isExempt(api, env.no_proxy || env.NO_PROXY || '')) return null;

  const proxy = parseUrl(address.includes('://') ? address : `http://${address}`);
  if (proxy?.protocol === 'http:' || proxy?.protocol === 'https:') return proxy;

  // The address is not quoted, since it may hold a password.
  throw new Error('HTTPS_PROXY is no http:// or https:// address; mend it, or set NO_PROXY');
}
