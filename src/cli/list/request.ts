import { parseFormat, type Format } from '../../engine/format/index.ts';
import { QUOTE_STYLES } from '../../engine/format/quote.ts';
import { UnclosedFieldError } from '../../engine/format/tokens.ts';
import { parseSortKey } from '../../engine/sort.ts';
import type { ListRequest } from '../../load/list/list.ts';
import { RefsError } from '../../model/errors.ts';
import { toText, type Bytes } from '../../text/bytes.ts';
import type { Context } from '../command.ts';
import { MisuseError } from '../git-exit-codes.ts';
import type { ColorMode, ListOptions } from './list-options.ts';
import { readPatterns } from './patterns.ts';

const DEFAULT_FORMAT = '%(objectname) %(objecttype)\t%(refname)';

/** `git for-each-ref` does not read `color.ui`. */
function wantsColor({ stdout, env }: Context, mode: ColorMode = 'auto'): boolean {
  const isCapable = stdout.isTTY === true && (env.TERM ?? 'dumb') !== 'dumb';

  return mode === 'auto' ? isCapable : mode === 'always';
}

function formatOf(context: Context, options: ListOptions): Format {
  const [quote, secondQuote] = QUOTE_STYLES.filter((style) => options.switches.has(style));
  if (secondQuote)
    throw new MisuseError(`--${quote} and --${secondQuote} exclude each other`, 'keep one');

  try {
    return parseFormat(options.format ?? DEFAULT_FORMAT, {
      quote,
      color: wantsColor(context, options.color),
      isTerminal: context.stdout.isTTY,
      keepFlaws: true,
    });
  } catch (error) {
    throw error instanceof UnclosedFieldError ? new MisuseError(error.message, error.hint) : error;
  }
}

async function patternsOf(
  { stdin }: Context,
  { switches, patterns }: ListOptions,
): Promise<Bytes[]> {
  if (!switches.has('stdin')) return patterns;
  if (patterns.length > 0)
    throw new RefsError(
      'usage',
      'patterns cannot be given beside --stdin',
      'put them on standard input',
    );

  return readPatterns(stdin);
}

/** Checks how the options go together, and parses the format and sort keys. */
export async function listRequestOf(context: Context, options: ListOptions): Promise<ListRequest> {
  const { switches, sortKeys, startAfter, query } = options;
  const format = formatOf(context, options);
  const patterns = await patternsOf(context, options);

  if (startAfter !== undefined && (sortKeys.length > 1 || patterns.length > 0)) {
    throw new RefsError(
      'usage',
      '--start-after cannot be used with --sort or with patterns',
      'leave one of them out',
    );
  }

  return {
    ...options,
    format,
    patterns,
    sortKeys: sortKeys
      .map((key) => parseSortKey(key, { keepFlaws: true, isTerminal: context.stdout.isTTY }))
      .reverse(),
    query: query && toText(query),
    ignoreCase: switches.has('ignore-case'),
    includeRootRefs: switches.has('include-root-refs'),
  };
}
