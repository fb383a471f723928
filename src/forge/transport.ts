// Every request to a forge goes through here. The clients never see the token.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Forge } from '../model/forge.ts';
import { formatDuration } from '../model/time.ts';

export interface TransportOptions {
  readonly forge: Forge;
  readonly token: string;
  /** What to do about a token that is refused. */
  readonly loginHint: string;
  readonly now: () => number;
  readonly signal?: AbortSignal;
  readonly timeoutMilliseconds?: number;
}

interface Reply {
  readonly status: number;
  readonly headers: Headers;
  readonly text: string;
}

const TIMEOUT_MILLISECONDS = 15_000;
const LARGEST_REPLY = 32 * 2 ** 20;
const MOST_RETRIES = 2;
const MOST_REDIRECTS = 3;
const RETRY_MILLISECONDS = 250;
/** In seconds. A longer wait than this ends the asking, since somebody is waiting too. */
const LONGEST_WAIT = 5;
/** GitHub asks for a minute's pause where a reply names no time. */
const USUAL_PAUSE = 60;
/** Both forges count by the hour at most, so a later time is a wrong clock. */
const LONGEST_PAUSE = 3600;
/** A shorter string could be part of any reply. */
const SHORTEST_TOKEN = 8;

export function describePause(seconds: number): string {
  return `its rate limit is reached; try again in ${formatDuration(Math.ceil(seconds / 60) * 60)}`;
}

/** GitHub's GraphQL reports a limit with status 200, and its secondary limits with 403. */
function isRateLimit({ status, headers, text }: Reply): boolean {
  if (status === 200) return /"type":\s*"RATE_LIMIT(?:ED)?"/.test(text);

  const isSpent = headers.has('retry-after') || headers.get('x-ratelimit-remaining') === '0';

  return status === 429 || (status === 403 && (isSpent || /rate limit/i.test(text)));
}

function secondsToWait({ headers }: Reply, now: number): number {
  const header = (name: string) => headers.get(`x-${name}`) ?? headers.get(name) ?? undefined;
  const untilReset =
    header('ratelimit-remaining') === '0' ? Number(header('ratelimit-reset')) - now : NaN;
  const seconds = [Number(header('retry-after')), untilReset].find((wait) => wait >= 0);

  return Math.min(seconds ?? USUAL_PAUSE, LONGEST_PAUSE);
}

async function readBody({ body }: Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;

  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > LARGEST_REPLY) throw new Error('the reply is too large');
    chunks.push(chunk);
  }

  return Buffer.concat(chunks).toString();
}

/** Node's own message is only "fetch failed". */
function causeOf(error: unknown): string {
  const { cause, message } = error as Error;

  return (cause as NodeJS.ErrnoException | undefined)?.code ?? message;
}

export class Transport {
  /** Once this is set, nothing more is sent: each further request would fail, or hang, alike. */
  failure: string | undefined;
  /** The time before which the forge does not want to be asked again. */
  pausedUntil: number | undefined;

  constructor(private readonly options: TransportOptions) {}

  /** Gives only successful replies. */
  readonly fetch = async (url: string | URL, init: RequestInit = {}): Promise<Response> => {
    const { status, headers, text } = await this.#sendWithRetries(new URL(url), init);

    if (status === 401) this.#stop(`it refused the token; ${this.options.loginHint}`);
    if (status >= 500) this.#stop(`it answered with status ${status}; try again later`);
    if (status !== 200)
      throw new Error(
        `it answered with status ${status}; check that the token can read the project`,
      );

    return new Response(text, { headers });
  };

  #stop(reason: string): never {
    this.failure ??= reason;
    throw new Error(this.failure);
  }

  async #sendWithRetries(url: URL, init: RequestInit): Promise<Reply> {
    const { now, signal } = this.options;

    for (let retries = 0; ; retries++) {
      const reply = await this.#sendAndFollow(url, init);
      const isLimited = isRateLimit(reply);
      const seconds = isLimited ? secondsToWait(reply, now()) : 0;
      const givesUp = retries === MOST_RETRIES || seconds > LONGEST_WAIT;

      if (isLimited && givesUp) {
        const pause = Math.max(seconds, LONGEST_WAIT);
        this.pausedUntil = now() + pause;
        this.#stop(describePause(pause));
      }
      if (givesUp || (!isLimited && reply.status < 500)) return reply;

      await sleep(seconds * 1000 + RETRY_MILLISECONDS * 2 ** retries, undefined, { signal });
    }
  }

  /** A project that has moved redirects within its forge. */
  async #sendAndFollow(first: URL, init: RequestInit): Promise<Reply> {
    for (let url = first, count = 0; count <= MOST_REDIRECTS; count++) {
      const reply = await this.#send(url, init);
      const location = reply.headers.get('location');
      if (reply.status < 300 || reply.status >= 400 || location === null) return reply;
      if (!URL.canParse(location, url.href)) break;

      url = new URL(location, url);
    }

    return this.#stop('its redirects lead nowhere; check the address of its API');
  }

  async #send(url: URL, init: RequestInit): Promise<Reply> {
    const { forge, token, signal, timeoutMilliseconds = TIMEOUT_MILLISECONDS } = this.options;

    if (this.failure) this.#stop(this.failure);
    if (url.origin !== new URL(forge.api).origin || url.username || url.password)
      this.#stop(
        'it redirects elsewhere, and the token does not follow; check the address of its API',
      );

    const headers = new Headers(init.headers);
    headers.set('authorization', `Bearer ${token}`);
    headers.set('user-agent', 'refs-tui');

    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), timeoutMilliseconds);

    try {
      const response = await fetch(url, {
        method: init.method,
        body: init.body,
        headers,
        redirect: 'manual',
        signal: signal ? AbortSignal.any([signal, deadline.signal]) : deadline.signal,
      });
      const body = await readBody(response);

      // A server may quote the token back, and what it says ends up in messages and in the cache.
      const text = token.length < SHORTEST_TOKEN ? body : body.replaceAll(token, '***');

      return { status: response.status, headers: response.headers, text };
    } catch (error) {
      signal?.throwIfAborted();

      return this.#stop(
        deadline.signal.aborted
          ? 'it did not answer in time; try again later'
          : `it cannot be reached (${causeOf(error)}); check the network`,
      );
    } finally {
      clearTimeout(timer);
    }
  }
}
