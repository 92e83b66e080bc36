import type { Command } from 'commander';
import { printable } from '../../matcher/text.js';
import { withSections } from '../../program/manual.js';
import { jsonOption } from '../options.js';
import { report } from '../output.js';
import type { InstallOptions } from '../service-files.js';

type Options = InstallOptions & { readonly json?: boolean };

export function addTo(program: Command): void {
  const define = (name: string, description: string): Command =>
    program
      .command(name)
      .description(description)
      .option('--system', 'the read-only daemon on the system bus, not the one for your session')
      .option('--root <dir>', 'under this folder, in the places where a package would put them')
      .addOption(jsonOption());
  withSections(define('install', 'write the files that start the daemon on demand').action(install), {
    Examples: [
      ['tde-hidden install', 'For your own sessions.'],
      ['tde-hidden install --root "$DESTDIR"', 'Stage the files for a package.'],
    ],
  });
  withSections(define('uninstall', 'remove the files that install wrote').action(uninstall), {
    Examples: [['tde-hidden uninstall', 'Your rules stay.']],
  });
}

async function install(options: Options): Promise<void> {
  const { files, next } = await (await import('../installer.js')).install(options);
  await report(options, { files, next }, () => [
    ...files.map((path) => `wrote ${printable(path)}`),
    '',
    ...next.map(printable),
  ]);
}

async function uninstall(options: Options): Promise<void> {
  const { files, next } = await (await import('../installer.js')).uninstall(options);
  await report(options, { files, next }, () => [
    ...files.map((path) => `removed ${printable(path)}`),
    ...next.map(printable),
  ]);
}
