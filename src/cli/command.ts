// What a command is, and what it is given.
import type { Readable, Writable } from 'node:stream';
import type { BackendName, Environment, Session } from '../load/session.ts';

export type Input = Readable & { isTTY?: boolean; setRawMode?: (raw: boolean) => unknown };
export type Output = Writable & { isTTY?: boolean; columns?: number };

/** Everything that a run takes from its surroundings. */
export interface Surroundings {
  readonly cwd: string;
  readonly env: Environment;
  readonly stdin: Input;
  readonly stdout: Output;
  readonly stderr: Output;
  /** The time, in seconds since the epoch. */
  readonly now: () => number;
}

/** The surroundings after `-C` and `--backend`, as a command sees them. */
export interface Context extends Surroundings {
  readonly backend?: BackendName;
  readonly commands: CommandTable;
  /** Opens the repository, which is closed again when the command ends. */
  readonly open: () => Promise<Session>;
}

/** What a shell offers for a value: a kind of name, or a fixed list. */
export type Completion = 'branch' | 'ref' | 'folder' | 'file' | readonly string[];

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

/** One command: parsing, `--help`, the man page and shell completion all come from it. */
export interface Command<Options = never> {
  readonly name: string;
  readonly summary: string;
  readonly description: string;
  /** In commander's notation, such as `<old> <new>` or `[name...]`. */
  readonly operands?: string;
  readonly complete?: Completion;
  readonly options: readonly OptionDefinition[];
  readonly examples: readonly (readonly [command: string, purpose: string])[];
  /** It stands in for a git command: all its words arrive unparsed, as operands. */
  readonly parsesLikeGit?: boolean;
  /** Gives the exit code. */
  readonly run: (context: Context, invocation: Invocation<Options>) => Promise<number>;
}

/** Imports each command by its name. */
export type CommandTable = Readonly<Record<string, () => Promise<{ command: Command }>>>;

export function loadCommands(table: CommandTable): Promise<Command[]> {
  return Promise.all(Object.values(table).map(async (load) => (await load()).command));
}
