import type { CommandDefinition } from '../definition.ts';

export const SHELLS = ['bash', 'zsh', 'fish'] as const;

export const COMPLETION: CommandDefinition = {
  name: 'completion',
  summary: 'print the completion script for bash, zsh or fish',
  description:
    "Print a script that completes commands, options and ref names, for both 'refs-tui' and 'git refs-tui'.",
  operands: '<shell>',
  complete: SHELLS,
  options: [],
  examples: [
    [
      'source <(refs-tui completion bash)',
      'in ~/.bashrc; the same with zsh in ~/.zshrc, after compinit',
    ],
    ['refs-tui completion fish | source', 'in ~/.config/fish/config.fish'],
  ],
  load: () => import('../commands/completion.ts'),
};

/** What those scripts call, with the words typed so far. It is not for people, so help omits it. */
export const COMPLETE: CommandDefinition = {
  name: '__complete',
  summary: '',
  description: '',
  options: [],
  examples: [],
  parsesLikeGit: true,
  load: () => import('../commands/complete.ts'),
};
