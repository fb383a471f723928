import { exactTerms, type Selector } from '../../load/targets.ts';
import { RefsError } from '../../model/errors.ts';
import type { RefKind } from '../../model/ref.ts';
import { toBytes } from '../../text/bytes.ts';

export interface SelectorOptions {
  readonly query?: string;
  readonly tags?: boolean;
  readonly remotes?: boolean;
}

export function kindFrom({ tags, remotes }: SelectorOptions): RefKind {
  if (tags && remotes)
    throw new RefsError(
      'usage',
      '--tags and --remotes cannot be combined',
      'full refs/… names can',
    );

  if (tags) return 'tag';

  return remotes ? 'remote' : 'branch';
}

/** Refuses a command line that does not say exactly which refs it means. */
export function selectorFrom(
  verb: string,
  operands: readonly string[],
  options: SelectorOptions,
): Selector {
  if (options.query !== undefined) exactTerms(options.query);
  if (operands.length === 0 && options.query === undefined) {
    throw new RefsError('usage', `say what to ${verb}`, 'give a name, a glob or --query');
  }

  return { kind: kindFrom(options), operands: operands.map(toBytes), query: options.query };
}

export function parseEntryId(word: string): number {
  if (!/^[1-9]\d{0,14}$/.test(word)) {
    throw new RefsError(
      'usage',
      `'${word}' is not the id of an operation`,
      "see 'refs-tui history'",
    );
  }

  return Number(word);
}
