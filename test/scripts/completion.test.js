// Presses Tab in the real shells, on a terminal.
import { chmodSync } from 'node:fs';
import { Argument, Command } from 'commander';
import { bash } from '../../dist/cli/completion/bash.js';
import { fish } from '../../dist/cli/completion/fish.js';
import { outlineOf } from '../../dist/cli/completion/outline.js';
import { zsh } from '../../dist/cli/completion/zsh.js';
import { Desktop } from '../support/desktop.js';
import { needs } from '../support/needs.js';

/** What is typed, and the arguments that the command then gets. */
const LINES = {
  'ru\t': 'rules',
  '--vers\t': '--version',
  'help expl\t': 'help|explain',
  'rules dot\tof\t': 'rules|dot-hidden|off',
  'rules --json ad\t--equiv\t': 'rules|--json|add|--equivalence',
  'rules add --js\t': 'rules|add|--json',
  'rules remove no\t': 'rules|remove|no',
  'completion z\t': 'completion|zsh',
  'completion zsh z\t': 'completion|zsh|z',
  'check no\t': 'check|notes of mine',
  'check rules ls no\t': 'check|rules|ls|notes of mine',
  'check a --std\t': 'check|a|--stdin',
  'check --spec no\t': 'check|--spec|no',
  'check --spec x no\t': 'check|--spec|x|notes of mine',
  'check -- no\t': 'check|--|notes of mine',
  'ls --spec x -a f\t': 'ls|--spec|x|-a|folder',
  'install --root f\t': 'install|--root|folder',
  'install --root=f\t': 'install|--root=folder',
};

const SHELLS = {
  bash: { write: bash, start: 'bash --norc -i', load: 'source ../script' },
  zsh: { write: zsh, start: 'zsh -f -i', load: 'autoload compinit; compinit -u -D; source ../script' },
  fish: { write: fish, start: 'fish --no-config -i', load: 'source ../script' },
};

/** Types each line after the name of a stand-in, which prints its arguments. */
async function type(desktop, { start, load }, lines) {
  const standIn = desktop.write('bin/tde-hidden', '#!/bin/sh\nIFS="|"\necho "got<$*>"\n');
  chmodSync(standIn, 0o755);
  desktop.write('home/notes of mine');
  desktop.write('home/file');
  desktop.folder('home/folder');
  const env = { PATH: `${desktop.path('bin')}:${desktop.env.PATH}`, TERM: 'vt100' };
  const terminal = desktop.spawn('script', ['--quiet', '--command', start, '/dev/null'], { env });
  terminal.child.stdin.write(`${load}\n`);
  const got = {};
  for (const line of lines) {
    terminal.child.stdin.write(`tde-hidden ${line}\n`);
    // Some shells leave a slash after a folder.
    got[line] = /got<(.*?)\/?>/.exec(await terminal.stdout.next(/got</))[1];
  }
  terminal.child.stdin.write('exit\n');
  await terminal.exited;
  return got;
}

for (const [name, shell] of Object.entries(SHELLS)) {
  needs(name)(`${name} completes commands, options, choices, files and folders`, async (t) => {
    const desktop = new Desktop(t);
    desktop.write('script', (await desktop.cli(['completion', name])).stdout);
    t.deepEqual(await type(desktop, shell, Object.keys(LINES)), LINES);
  });

  needs(name)(`${name} completes whatever is defined, however it is described`, async (t) => {
    const desktop = new Desktop(t);
    const awkward = `it's [a]: "$(exit)" \`exit\` \\ (b)`;
    const program = new Command('tde-hidden');
    program
      .command('novel')
      .description(awkward)
      .option('-o, --output <file>', awkward)
      .addArgument(new Argument('<first>').choices(['alpha']))
      .addArgument(new Argument('<second>').choices(['another']));
    desktop.write('script', shell.write(outlineOf(program)));
    const lines = { 'nov\ta\t-o no\ta\t': 'novel|alpha|-o|notes of mine|another' };
    t.deepEqual(await type(desktop, shell, Object.keys(lines)), lines);
  });
}

needs('zsh')('zsh also takes the script from its fpath', async (t) => {
  const desktop = new Desktop(t);
  desktop.write('functions/_tde-hidden', (await desktop.cli(['completion', 'zsh'])).stdout);
  const load = `fpath=(${desktop.path('functions')} $fpath); autoload compinit; compinit -u -D`;
  const lines = { 'ru\tad\t': 'rules|add' };
  t.deepEqual(await type(desktop, { ...SHELLS.zsh, load }, Object.keys(lines)), lines);
});
