// Executes queries on GitHub's published schema, so that a wrong field or argument fails here too.
import { readFileSync } from 'node:fs';
import { buildSchema, graphql } from 'graphql';

const SCHEMA_FILE = 'node_modules/@octokit/graphql-schema/schema.graphql';
const STATES = { open: 'OPEN', draft: 'OPEN', merged: 'MERGED', closed: 'CLOSED' };

let schema;

function checkSize(size) {
  if (!(size >= 1 && size <= 100)) throw new Error('A page must have from 1 to 100 records');
}

function pageOf(nodes, { first, after = '0' }) {
  const end = Number(after) + first;
  checkSize(first);

  return {
    nodes: nodes.slice(Number(after), end),
    pageInfo: { hasNextPage: end < nodes.length, endCursor: String(end) },
  };
}

function nodeOf(request) {
  return {
    number: request.number,
    state: STATES[request.state],
    isDraft: request.state === 'draft',
    title: request.title,
    url: request.url,
    baseRefName: request.base,
    headRefOid: request.oid,
    headRepository: request.from && { id: `R_${request.from.id}` },
    mergeCommit: request.landedAs && { oid: request.landedAs },
    commits({ last }) {
      checkSize(last);

      return { nodes: request.commits.slice(-last).map((oid) => ({ commit: { oid } })) };
    },
  };
}

function repositoryOf(project, forge) {
  return {
    id: `R_${project.id}`,
    parent: project.parent && { nameWithOwner: project.parent.path },
    pullRequest: ({ number }) => nodeOf(project.requests.find((each) => each.number === number)),
    pullRequests({ headRefName, baseRefName, states, orderBy, ...page }) {
      if (forge.failingBranches.includes(headRefName)) throw new Error('Something went wrong');

      const nodes = project.requests
        .filter(
          ({ head, base }) => head === (headRefName ?? head) && base === (baseRefName ?? base),
        )
        .map(nodeOf)
        .filter(({ state }) => states?.includes(state) ?? true);

      return pageOf(orderBy?.direction === 'DESC' ? nodes.reverse() : nodes, page);
    },
  };
}

export async function answerAsGitHub(forge, url, body) {
  if (url.pathname !== '/api/graphql') return { status: 404, json: { message: 'Not Found' } };

  const { query, variables } = JSON.parse(body);
  const repository = ({ owner, name }) => {
    const project = forge.projects.get(`${owner}/${name}`.toLowerCase());
    if (!project) throw new Error(`Could not resolve to a Repository with the name '${name}'.`);

    return repositoryOf(project, forge);
  };

  schema ??= buildSchema(readFileSync(SCHEMA_FILE, 'utf8'), {
    assumeValid: true,
    noLocation: true,
  });

  return {
    json: await graphql({
      schema,
      source: query,
      variableValues: variables,
      rootValue: { repository },
    }),
  };
}
