import { paintLine } from '../../../components/paint.ts';
import { themeFor } from '../../../components/theme.ts';
import { detailItems } from '../../display/evidence.ts';
import { span, type Line } from '../../display/span.ts';
import { refNamed } from '../../engine/base.ts';
import { commitAsRef, loadDetails, withFiles, type Details } from '../../load/details.ts';
import { whyNoFiles } from '../../load/patch.ts';
import type { RepoView } from '../../load/repo-view.ts';
import { RefsError } from '../../model/errors.ts';
import { decodeFrom, subjectOf } from '../../model/git-object.ts';
import { shortName, type Ref } from '../../model/ref.ts';
import { lookUp } from '../../model/snapshot.ts';
import { toBytes, toText, type Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import { didYouMean } from '../../text/words.ts';
import type { Command, Context } from '../command.ts';
import { openRepo } from '../open-repo.ts';
import { BASE_OPTION, JSON_OPTION } from '../options.ts';
import { printJson, printProblem } from '../output.ts';
import { withProgress } from '../progress.ts';
import { statusAsJson } from '../status-json.ts';

interface Options {
  readonly base?: string;
  readonly json?: boolean;
  readonly color?: string;
}

/** For a pipe, which has no edge: only an absurdly long subject or path is cut. */
const UNBOUNDED_WIDTH = 1000;
const MOST_NAMES_COMPARED = 5000;

async function findSubject(repo: RepoView, name: Bytes): Promise<Ref> {
  const { snapshot } = repo;
  const ref = lookUp(snapshot, name) ?? refNamed(snapshot.refs, snapshot.config, name);
  if (ref) return ref;

  const [oid] = await repo.resolveRevisions([name]);
  if (oid) return commitAsRef(oid);

  const names = snapshot.refs.slice(0, MOST_NAMES_COMPARED).map((other) => shortName(other.name));

  throw new RefsError(
    'repository',
    `no ref or commit is named '${display(name)}'`,
    display(didYouMean(name, names) ?? "'refs-tui list' prints every ref"),
  );
}

async function asJson({ ref, commits, files, uniqueCount }: Details, repo: RepoView) {
  await repo.session.loadObjects(commits.map(({ oid }) => oid));
  const status = statusAsJson(ref, repo);

  return {
    ...status,
    uniqueCommits: status.uniqueCommits === null ? null : uniqueCount,
    commits: commits.map(({ oid, isLanded, isUnique }) => {
      const commit = repo.objects.get(oid);

      return {
        oid,
        subject: commit ? decodeFrom(commit, subjectOf(commit)) : null,
        landed: isLanded,
        unique: isUnique,
      };
    }),
    files:
      files?.map(({ path, renamedFrom, added, removed, binary }) => ({
        path: toText(path),
        added: binary ? null : added,
        removed: binary ? null : removed,
        renamedFrom: renamedFrom && toText(renamedFrom),
      })) ?? null,
  };
}

function asText(
  details: Details,
  repo: RepoView,
  { env, stdout }: Context,
  color = 'auto',
): string {
  const width = Number(env.FZF_PREVIEW_COLUMNS) || stdout.columns || UNBOUNDED_WIDTH;
  const items = detailItems(details.ref, details, repo, { width, offersDiffs: false });
  const lines = [[span(display(details.ref.name), 'strong')], ...items.map(({ line }) => line)];

  const canShowColor = Boolean(stdout.isTTY) && env.TERM !== 'dumb' && !env.NO_COLOR;
  const theme = themeFor({ ...env, NO_COLOR: undefined });
  const isStyled = color === 'auto' ? canShowColor : color === 'always';
  const textOf = (line: Line) =>
    isStyled ? paintLine(line, theme) : line.map(({ text }) => text).join('');

  return lines.map((line) => `${textOf(line).trimEnd()}\n`).join('');
}

export const command: Command<Options> = {
  name: 'show',
  summary: 'print what is on a ref: its commits, their fate, and its files',
  description:
    'Print the details of a ref or a commit: the verdict, each commit down to the fork (landed, ' +
    'elsewhere or only here), and the files that it changes. For a tag, these are the commits since ' +
    'the tag before. It works offline and writes nothing.',
  operands: '<ref>',
  complete: 'ref',
  options: [
    BASE_OPTION,
    {
      flags: '--color <when>',
      help: 'always, never, or by default auto: only on a terminal',
      complete: ['auto', 'always', 'never'],
    },
    JSON_OPTION,
  ],
  examples: [
    ['refs-tui show main', 'one branch'],
    ['refs-tui show HEAD --json', 'for a script'],
  ],

  async run(context, { operands, options }) {
    const repo = await openRepo(context, options);
    const ref = await findSubject(repo, toBytes(operands[0]!));

    const details = await withProgress(context, 'Checking', async (progress) => {
      await repo.loadColumns([ref], progress);

      return withFiles(repo, await loadDetails(repo, ref, progress), progress);
    });

    if (options.json) printJson(context.stdout, await asJson(details, repo));
    else context.stdout.write(asText(details, repo, context, options.color));

    if (details.files === null) printProblem(context.stderr, whyNoFiles(repo.session));

    return 0;
  },
};
