import type { Context } from './context.ts';

/** What a shell offers for a value: a kind of name, or a fixed list. */
export type Completion = 'branch' | 'ref' | 'folder' | readonly string[];

export interface OptionDefinition {
  /** In commander's notation, such as `-n, --dry-run`, `--base <rev>` or `--merged [rev]`. */
  readonly flags: string;
  readonly help: string;
  /** Its values are collected into a list. Default: the last one counts. */
  readonly repeatable?: boolean;
  /** A fixed list is also enforced. */
  readonly complete?: Completion;
}

/** A command line after parsing. Options go by their camel-cased long names. */
export interface Invocation<Options = never> {
  readonly operands: readonly string[];
  readonly options: Options;
}

/** A command gives its exit code. */
export type Run<Options = never> = (
  context: Context,
  invocation: Invocation<Options>,
) => Promise<number>;

/** One command, as data: parsing, `--help`, the man page and shell completion all come from it. */
export interface CommandDefinition {
  readonly name: string;
  readonly summary: string;
  readonly description: string;
  /** In commander's notation, such as `<old> <new>` or `[name...]`. */
  readonly operands?: string;
  readonly complete?: Completion;
  readonly options: readonly OptionDefinition[];
  readonly examples: readonly (readonly [command: string, purpose: string])[];
  /** It mirrors a git command: all its words arrive unparsed, as operands. */
  readonly parsesLikeGit?: boolean;
  /** Imports the command's code, so that no command pays for loading another. */
  readonly load: () => Promise<{ run: Run }>;
}
