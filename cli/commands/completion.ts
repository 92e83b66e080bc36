import { Argument, type Command } from 'commander';
import { withSections } from '../../program/manual.js';
import { bash } from '../completion/bash.js';
import { fish } from '../completion/fish.js';
import { outlineOf } from '../completion/outline.js';
import { zsh } from '../completion/zsh.js';
import { write } from '../output.js';

const SHELLS = { bash, zsh, fish };

export function addTo(program: Command): void {
  const command = program
    .command('completion')
    .description('print the script that makes a shell complete this command')
    .addArgument(new Argument('<shell>').choices(Object.keys(SHELLS)))
    .action((shell: keyof typeof SHELLS) => write(SHELLS[shell](outlineOf(program))));
  withSections(command, {
    Examples: [
      ['source <(tde-hidden completion bash)', 'In ~/.bashrc.'],
      ['source <(tde-hidden completion zsh)', 'In ~/.zshrc, after compinit.'],
      ['tde-hidden completion fish | source', 'In ~/.config/fish/config.fish.'],
    ],
  });
}
