import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TestRepository } from '../support/repository.ts';
import { startTerminal, withProgramOnPath } from '../support/terminal.ts';

const SHELLS = {
  bash: [['bash', '--norc'], 'source <(refs-tui completion bash)'],
  zsh: [['zsh', '-f'], 'autoload -U compinit; compinit -uD; source <(refs-tui completion zsh)'],
  fish: [['fish', '--no-config', '--private'], 'refs-tui completion fish | source'],
};

for (const [shell, [command, setUp]] of Object.entries(SHELLS)) {
  test.skipIf(spawnSync(shell, ['--version']).error)(
    `${shell} completes commands, options and ref names, as text`,
    async () => {
      const repository = TestRepository.create();
      repository.git('branch', 'odd$(>ran)name');
      repository.git('branch', 'topic');
      repository.git('tag', 'version-1');
      const terminal = startTerminal(command, repository.path, {
        columns: 160,
        rows: 50,
        env: withProgramOnPath(),
      });

      terminal.type(`${setUp}; echo set''up\r`);
      await terminal.waitFor('setup');

      for (const [keys, completed] of [
        ['refs-tui dele\t', 'refs-tui delete'],
        ['--dry\t', 'delete --dry-run'],
        ['--base=top\t', '--base=topic'],
        ['odd\t', 'name'],
      ]) {
        terminal.type(keys);
        await terminal.waitFor(completed);
      }

      terminal.type('\r');
      await terminal.waitFor(/Safe \(1\)\n {2}odd\$\(>ran\)name[^]*\n.*[$#%>]$/m);
      terminal.type('refs-tui delete --tags ver\t');
      await terminal.waitFor('--tags version-1');

      // In bash this goes through git's own completion script, which is in no fixed place.
      if (shell !== 'bash') {
        terminal.type('\x15git refs-tui arch\t');
        await terminal.waitFor('git refs-tui archive');
      }

      expect(existsSync(join(repository.path, 'ran'))).toBe(false);
    },
  );
}
