import { mergeRequestOf } from './gitlab-shapes.ts';

const ROUTE = /^\/api\/v4\/projects\/([^/]+)(\/merge_requests)?(?:\/(\d+))?(\/commits)?$/;
const FILTERS = ['source_branch', 'target_branch', 'state'];
const NOT_FOUND = { status: 404, json: { message: '404 Not Found' } };

function pageOf(items, url) {
  const page = Number(url.searchParams.get('page') ?? 1);
  const size = Math.min(100, Number(url.searchParams.get('per_page') ?? 20));
  const pages = Math.max(1, Math.ceil(items.length / size));
  const next = new URL(url);
  next.searchParams.set('page', String(page + 1));

  return {
    json: items.slice((page - 1) * size, page * size),
    headers: {
      'x-page': page,
      'x-total-pages': pages,
      'x-next-page': page < pages ? page + 1 : '',
      link: page < pages ? `<${next}>; rel="next"` : '',
    },
  };
}

export function answerAsGitLab(forge, url) {
  const [, path = '', isOfRequests, number, isOfCommits] = ROUTE.exec(url.pathname) ?? [];
  const project = forge.projects.get(decodeURIComponent(path).toLowerCase());
  const query = url.searchParams;
  if (!project) return NOT_FOUND;

  if (!isOfRequests) {
    const parent = project.parent && { path_with_namespace: project.parent.path };

    return { json: { id: project.id, forked_from_project: parent } };
  }

  if (number) {
    const request = project.requests.find((each) => each.number === Number(number));
    if (!request) return NOT_FOUND;

    const commits = request.commits.map((id) => ({ id })).reverse();

    return isOfCommits ? pageOf(commits, url) : { json: mergeRequestOf(request, project.id) };
  }

  if (forge.failingBranches.includes(query.get('source_branch'))) return { status: 408, json: {} };

  const requests = project.requests
    .map((request) => mergeRequestOf(request, project.id))
    .filter((request) => FILTERS.every((key) => request[key] === (query.get(key) ?? request[key])));

  return pageOf(requests.reverse(), url);
}
