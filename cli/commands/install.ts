import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { hiddenFiles } from '../../editing/files/hidden-files.js';
import { unhide } from '../../editing/files/unhide.js';
import { historyPath } from '../../editing/history/history-file.js';
import { isShared, type InstallOptions } from '../../install/desktop.js';
import { DESKTOPS } from '../../install/desktops/all.js';
import { install, uninstall } from '../../install/installer.js';
import { printable } from '../../matcher/unicode/text.js';
import { quote } from '../../policy/advice/commands.js';
import { textOf } from '../../policy/path-text.js';
import { withSections } from '../../program/manual.js';
import { packageFile } from '../../program/package-info.js';
import { agrees, consentBy } from '../asking.js';
import { asOneChange } from '../changing.js';
import { jsonOption } from '../options.js';
import { report } from '../output.js';
import { openWithoutDaemon } from '../service.js';
import { printReport } from '../words/files.js';
import { describeNote, PLUGINS } from '../words/install.js';

type Options = InstallOptions & { readonly json?: boolean; readonly yes?: boolean };

const MAX_NAMED = 20;

export function addTo(program: Command): void {
  const define = (name: string, description: string, about: (programs: string) => string): Command => {
    const command = program.command(name).description(description);
    for (const { flag } of DESKTOPS) command.option(`--${flag}`, about(PLUGINS[flag].programs));
    return command
      .option('--system', 'the read-only daemon on the system bus, not the one for your session')
      .option('--root <dir>', 'under this folder, in the places where a package would put them')
      .addOption(jsonOption());
  };
  const installing = define(
    'install',
    'write the files that start the daemon on demand',
    (programs) => `also add what it takes for ${programs}`,
  ).option('-y, --yes', 'add a line to your configuration of lf and of vifm without asking');
  withSections(installing.action(runInstall), {
    Examples: [
      ['tde-hidden install', 'For your own sessions.'],
      ['tde-hidden install --gio', 'The same, and Nautilus, Nemo, Caja and Thunar obey from the next login.'],
      ['tde-hidden install --tde', 'The same, and Konqueror obeys at once.'],
      ['tde-hidden install --qt', 'The same, and Dolphin obeys from the next login.'],
      ['tde-hidden install --terminal', 'The same, and ranger, lf and vifm obey.'],
      ['tde-hidden install --menus', 'The same, and a right-click hides a file.'],
      ['tde-hidden install --root "$DESTDIR"', 'Stage the files for a package.'],
    ],
  });
  const uninstalling = define(
    'uninstall',
    'remove the files that install wrote, and stop the daemon',
    (programs) => `remove only that for ${programs}`,
  );
  withSections(uninstalling.action(runUninstall), {
    Examples: [['tde-hidden uninstall', 'Your rules stay.']],
  });
}

async function runInstall(options: Options): Promise<void> {
  const { files, notes } = await install(options, consentBy(options));
  const next = notes.flatMap(describeNote);
  await report(options, { files, next }, () =>
    [...files.map((path) => `wrote ${path}`), '', ...next].map(printable),
  );
}

/** File managers read a `.hidden` by themselves, so these files would stay hidden with no menu to show them. */
async function offerToUnhide(options: Options): Promise<{ hidden: string[]; lines: string[] }> {
  const service = await openWithoutDaemon();
  const hidden = (await hiddenFiles(service).catch(() => [])).map(textOf);
  if (hidden.length === 0) return { hidden, lines: [] };
  const named = hidden.slice(0, MAX_NAMED);
  const lines = [
    'You have hidden these one by one, and file managers may go on hiding them:',
    ...named.map((path) => `  ${printable(path)}`),
    ...(hidden.length > named.length ? [`  and ${hidden.length - named.length} more`] : []),
  ];
  if (options.json || !(await agrees([...lines, 'Show them again?'].join('\n'))))
    return {
      hidden,
      lines: [...lines, 'To show them again:', '  tde-hidden hide --list -z | xargs -0 tde-hidden unhide'],
    };
  await printReport(await asOneChange(service, (recorder) => unhide(recorder, hidden)));
  return { hidden: [], lines: [] };
}

function howToRemovePackage(): string {
  const folder = packageFile('').replace(/\/$/, '');
  const prefix = /^(.*)\/lib\/node_modules\/tde-hidden-files$/.exec(folder)?.[1];
  if (prefix !== undefined)
    return `To remove the package itself: npm uninstall --global --prefix ${quote(prefix)} tde-hidden-files`;
  return folder.startsWith('/usr/')
    ? 'To remove the package itself: apt remove tde-hidden-files'
    : `To remove the package itself, delete ${folder}`;
}

async function runUninstall(options: Options): Promise<void> {
  const isLeaving = !isShared(options) && !DESKTOPS.some(({ flag }) => options[flag]);
  const { files, notes } = await uninstall(options);
  const { hidden, lines } = isLeaving ? await offerToUnhide(options) : { hidden: [], lines: [] };
  const next = [
    ...notes.flatMap(describeNote),
    ...lines,
    ...(isLeaving && existsSync(historyPath())
      ? [`${historyPath()} stays too. It names the files that you have hidden, and you can delete it.`]
      : []),
    ...(isLeaving && files.length > 0
      ? ['Log out and in again, so that no program loads a plugin any longer.', howToRemovePackage()]
      : []),
  ];
  await report(options, { files, next, ...(hidden.length > 0 && { hidden }) }, () =>
    [...files.map((path) => `removed ${path}`), ...next].map(printable),
  );
}
