import type { Command } from 'commander';
import { printable } from '../../matcher/unicode/text.js';
import { withSections } from '../../program/manual.js';
import { jsonOption } from '../options.js';
import { report } from '../output.js';
import type { InstallOptions } from '../install/desktop.js';
import { DESKTOPS } from '../install/desktops/all.js';

type Options = InstallOptions & { readonly json?: boolean };

export function addTo(program: Command): void {
  const define = (name: string, description: string, about: (programs: string) => string): Command => {
    const command = program.command(name).description(description);
    for (const { flag, programs } of DESKTOPS) command.option(`--${flag}`, about(programs));
    return command
      .option('--system', 'the read-only daemon on the system bus, not the one for your session')
      .option('--root <dir>', 'under this folder, in the places where a package would put them')
      .addOption(jsonOption());
  };
  const installing = define(
    'install',
    'write the files that start the daemon on demand',
    (programs) => `also add what it takes for ${programs}`,
  );
  withSections(installing.action(install), {
    Examples: [
      ['tde-hidden install', 'For your own sessions.'],
      ['tde-hidden install --gio', 'The same, and Nautilus, Nemo, Caja and Thunar obey from the next login.'],
      ['tde-hidden install --tde', 'The same, and Konqueror obeys at once.'],
      ['tde-hidden install --qt', 'The same, and Dolphin obeys from the next login.'],
      ['tde-hidden install --menus', 'The same, and a right-click hides a file.'],
      ['tde-hidden install --root "$DESTDIR"', 'Stage the files for a package.'],
    ],
  });
  const uninstalling = define(
    'uninstall',
    'remove the files that install wrote, and stop the daemon',
    (programs) => `remove only that for ${programs}`,
  );
  withSections(uninstalling.action(uninstall), {
    Examples: [['tde-hidden uninstall', 'Your rules stay.']],
  });
}

async function install(options: Options): Promise<void> {
  const { files, next } = await (await import('../install/installer.js')).install(options);
  await report(options, { files, next }, () => [
    ...files.map((path) => `wrote ${printable(path)}`),
    '',
    ...next.map(printable),
  ]);
}

async function uninstall(options: Options): Promise<void> {
  const { files, next } = await (await import('../install/installer.js')).uninstall(options);
  await report(options, { files, next }, () => [
    ...files.map((path) => `removed ${printable(path)}`),
    ...next.map(printable),
  ]);
}
