/** The file descriptors of the user's terminal, for a program that takes it over. */
export interface TerminalFiles {
  readonly input: number;
  readonly output: number;
}
