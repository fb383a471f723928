import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { answerAsGitHub } from './github.ts';
import { answerAsGitLab } from './gitlab.ts';

export const TOKEN = 'token-of-the-test-0123456789';

/** A name that can never resolve. Its API is on loopback, and git reaches it through `insteadOf`. */
export const HOST = 'forge.invalid';

/** A GitHub or a GitLab on loopback, with the project `acme/shop`. */
export class TestForge {
  projects = new Map();
  /** Every HTTP request so far. */
  received = [];
  /** Asking for the requests from these branches gives an error. */
  failingBranches = [];
  /** May give a reply in place of the usual one: `{ status, headers, json }`, or `'hang'`. */
  intercept = () => undefined;

  static async start(type) {
    const forge = new TestForge();

    forge.type = type;
    forge.home = forge.addProject('acme/shop');
    forge.server = createServer((request, response) => void forge.#serve(request, response));
    await once(forge.server.listen(0, '127.0.0.1'), 'listening');
    forge.origin = `http://127.0.0.1:${forge.server.address().port}`;
    forge.api = `${forge.origin}/api/${type === 'github' ? 'graphql' : 'v4'}`;

    return forge;
  }

  stop() {
    this.server.closeAllConnections();
    this.server.close();
  }

  addProject(path, parent) {
    const project = { id: this.projects.size + 1, path, parent, requests: [] };
    this.projects.set(path, project);

    return project;
  }

  /** Adds a request from the branch `head` at `oid`. `from` and `into` are projects. */
  addRequest(head, oid, { into = this.home, ...rest } = {}) {
    const number = into.requests.length + 1;
    const url = `https://${HOST}/${into.path}/pull/${number}`;
    const usual = { state: 'open', title: `Add ${head}`, base: 'main', landedAs: null, from: into };
    const request = { number, url, head, oid, commits: [oid], ...usual, ...rest };

    into.requests.push(request);

    return request;
  }

  async #serve(request, response) {
    const url = new URL(request.url, this.origin);
    const body = await text(request);
    const { authorization } = request.headers;
    this.received.push({ url, body, authorization });

    const reply = this.intercept(url, body) ?? (await this.#answer(url, body, authorization));
    if (reply === 'hang') return;

    response.writeHead(reply.status ?? 200, {
      'content-type': 'application/json',
      ...reply.headers,
    });
    response.end(JSON.stringify(reply.json ?? {}));
  }

  #answer(url, body, authorization) {
    if (authorization !== `Bearer ${TOKEN}`)
      return { status: 401, json: { message: `Bad credentials: ${authorization}` } };

    return this.type === 'github' ? answerAsGitHub(this, url, body) : answerAsGitLab(this, url);
  }
}
