// The scripts only pass words along. What to offer is decided in complete.ts, from the definitions.
import { RefsError } from '../../model/errors.ts';
import type { Command } from '../command.ts';

const SHELLS = ['bash', 'zsh', 'fish'] as const;

// `compgen -W` is avoided, because it would run a branch named a$(command).
const BASH = String.raw`_refs_tui_offer() {
  local choice
  COMPREPLY=()
  while IFS=$'\t' read -r choice _; do
    if [[ $choice == :folders ]]; then
      compopt -o dirnames 2>/dev/null
    elif [[ $choice == :files ]]; then
      compopt -o default 2>/dev/null
    else
      printf -v choice %q "$choice"
      COMPREPLY+=("$choice")
    fi
  done < <(refs-tui __complete "$@" 2>/dev/null)
}

_refs_tui() {
  _refs_tui_offer "@{COMP_WORDS[@]:1:COMP_CWORD}"
}

# Git's own completion calls this for "git refs-tui".
_git_refs_tui() {
  local first=@{__git_cmd_idx:-1}
  _refs_tui_offer "@{words[@]:first+1:cword-first}"
  compopt +o nospace 2>/dev/null
}

complete -F _refs_tui refs-tui git-refs-tui
`;

const ZSH = String.raw`#compdef refs-tui git-refs-tui

# Git's own completion also finds this, by its name, for "git refs-tui".
_git-refs-tui() {
  local -a choices
  choices=(@{(f)"$(refs-tui __complete "@{(@Q)words[2,CURRENT]}" 2>/dev/null)"})

  if [[ $choices[1] == :folders ]]; then
    _files -/
  elif [[ $choices[1] == :files ]]; then
    _files
  else
    choices=("@{(@)choices/$'\t'/:}")
    _describe refs-tui choices
  fi
}

if [[ $funcstack[1] == _refs-tui ]]; then
  _git-refs-tui "$@"
else
  compdef _git-refs-tui refs-tui git-refs-tui
fi
`;

const FISH = String.raw`function __refs_tui_offer
    set -l current (commandline -ct)
    set -l words (commandline -opc)
    set -l name (contains --index -- refs-tui $words; or echo 1)
    set -e words[1..$name]
    set -l choices (refs-tui __complete $words "$current" 2>/dev/null)

    if test "$choices[1]" = :folders
        __fish_complete_directories "$current"
    else if test "$choices[1]" = :files
        __fish_complete_path "$current"
    else
        string join \n -- $choices
    end
end

complete -c refs-tui -f -a '(__refs_tui_offer)'
complete -c git-refs-tui -f -a '(__refs_tui_offer)'
complete -c git -n '__fish_seen_subcommand_from refs-tui' -f -a '(__refs_tui_offer)'
`;

const SCRIPTS = { bash: BASH, zsh: ZSH, fish: FISH };

export const command: Command = {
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

  async run(context, { operands: [name] }) {
    const shell = SHELLS.find((candidate) => candidate === name);
    if (!shell)
      throw new RefsError('usage', `no completion for '${name}'`, `use ${SHELLS.join(', ')}`);

    // Above, `@{` stands for the shells' `$` and `{`, which a template here cannot hold.
    context.stdout.write(SCRIPTS[shell].replaceAll('@{', '${'));

    return 0;
  },
};
