import { formatRef, type Format } from '../../engine/format/index.ts';
import { listRefs, type Listing } from '../../load/list/list.ts';
import { toText } from '../../text/bytes.ts';
import type { Context, Output } from '../context.ts';
import type { Run } from '../definition.ts';
import { withGitExitCodes } from '../git-exit-codes.ts';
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
    listRefs(session, request, (warning) => printProblem(stderr, warning)),
  );

  if (!options.switches.has('json')) {
    await printText(stdout, listing, request.format, options.switches.has('omit-empty'));
  } else if (!listing.error) {
    printJson(stdout, asJson(listing, request.format));
  }
  if (listing.error) throw listing.error;

  return 0;
}

export const run: Run = (context, { operands }) =>
  withGitExitCodes(context, () => list(context, operands));
