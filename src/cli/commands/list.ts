import { formatRef, type Format } from '../../engine/format/index.ts';
import { listRefs, type Listing } from '../../load/list/list.ts';
import { RepoReader } from '../../load/repo-reader.ts';
import { toText } from '../../text/bytes.ts';
import type { Command, Context, Output } from '../command.ts';
import { withGitExitCodes } from '../git-exit-codes.ts';
import { LIST_OPTIONS } from '../list/flags.ts';
import { readListOptions } from '../list/list-options.ts';
import { hintForPatterns, warningForPatterns } from '../list/patterns.ts';
import { listRequestOf } from '../list/request.ts';
import { printJson, printProblem, writeBytes } from '../output.ts';
import { withProgress } from '../progress.ts';

const CHUNK_LENGTH = 64 * 1024;

async function printText(
  output: Output,
  { refs, facts }: Listing,
  format: Format,
  omitEmpty: boolean,
) {
  let chunk = '';

  for (const ref of refs) {
    const text = formatRef(format, ref, facts);
    if (text !== '' || !omitEmpty) chunk += `${text}\n`;
    if (chunk.length < CHUNK_LENGTH) continue;

    await writeBytes(output, chunk);
    chunk = '';

    // The reader, such as `head`, has seen enough.
    if (!output.writable) return;
  }

  if (chunk !== '') await writeBytes(output, chunk);
}

function asJson({ refs, facts }: Listing, format: Format) {
  const fields = format.fields.filter((field) => !field.layout);

  return refs.map((ref) => ({
    ref: toText(ref.name),
    oid: ref.oid,
    target: ref.target === undefined ? null : toText(ref.target),
    text: toText(formatRef(format, ref, facts)),
    fields: Object.fromEntries(
      fields.map(({ text, value }) => [toText(text), toText(value(ref, facts))]),
    ),
  }));
}

async function list(context: Context, words: readonly string[]): Promise<number> {
  const { stdout, stderr } = context;
  const session = await context.open();
  const options = await readListOptions(session, words);
  const request = await listRequestOf(context, options);

  const { patterns, includeRootRefs } = request;
  const advice =
    warningForPatterns(patterns) ?? (stderr.isTTY && !includeRootRefs && hintForPatterns(patterns));
  if (advice) printProblem(stderr, advice);

  const listing = await withProgress(context, 'Listing', () =>
    listRefs(new RepoReader(session), request, (warning) => printProblem(stderr, warning)),
  );

  if (!options.switches.has('json')) {
    await printText(stdout, listing, request.format, options.switches.has('omit-empty'));
  } else if (!listing.error) {
    printJson(stdout, asJson(listing, request.format));
  }
  if (listing.error) throw listing.error;

  return 0;
}

export const command: Command = {
  name: 'list',
  summary: 'print refs, as git for-each-ref does',
  description:
    'Prints the same bytes as the newest git for-each-ref, on any supported git. A pattern is a glob ' +
    'or a prefix of the full name, so it starts with refs/.',
  operands: '[pattern...]',
  complete: 'ref',
  options: LIST_OPTIONS,
  examples: [
    ['refs-tui list --sort=-committerdate --count=5 refs/heads', 'the five newest branches'],
    [
      "refs-tui list --format='%(refname:short) %(ahead-behind:main)' refs/heads",
      'how far each branch is from main',
    ],
    ["refs-tui list --query 'is:branch age:>90d' --json", 'old branches, as JSON'],
  ],
  parsesLikeGit: true,

  run(context, { operands }) {
    return withGitExitCodes(context, () => list(context, operands));
  },
};
