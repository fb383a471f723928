import { join } from 'node:path';
import { scratchFolder, TestRepository, withOrigin } from './repository.ts';

export function authoredBy(repository, branch, author, subject = `Work on ${branch}`) {
  repository.git('switch', '-q', '-c', branch, 'main');
  repository.commit(subject, { [`${repository.time}.txt`]: branch });
  repository.git('commit', '-q', '--amend', '--no-edit', `--author=${author}`);
  repository.git('switch', '-q', 'main');
}

function build() {
  const { repository, server } = withOrigin();
  authoredBy(repository, 'merged', 'Web Team <web@example.com>');
  authoredBy(repository, 'squashed', 'Search Team <search@example.com>');
  authoredBy(repository, 'unlanded', 'Web Team <web@example.com>');

  repository.git('merge', '-q', '--no-ff', '-m', 'Merge', 'merged');
  repository.git('merge', '-q', '--squash', 'squashed');
  repository.git('commit', '-q', '-m', 'Squash');
  repository.git('push', '-q', '-u', 'origin', '--all');
  repository.git('remote', 'set-head', 'origin', 'main');
  repository.git('branch', '-D', 'squashed', 'unlanded');

  return { repository, server };
}

let template;

/** On origin: `merged`, which is also local, `squashed` and `unlanded`. All are over a year old. */
export function teamServer() {
  template ??= build();

  const [repository, server] = [template.repository.copy(), template.server.copy()];
  const config = repository.read('.git/config');
  repository.write('.git/config', config.replace(template.server.path, server.path));

  return { repository, server };
}

export function cloneOf(server, ...flags) {
  const clone = new TestRepository(join(scratchFolder(), 'clone'));
  server.git('clone', '-q', ...flags, '.', clone.path);

  return clone;
}
