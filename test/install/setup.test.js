import { chmodSync, readdirSync, statSync } from 'node:fs';
import { Desktop } from '../support/desktop.js';
import { needs } from '../support/needs.js';
import { keepOnlyGtk, shell } from '../support/setting.js';

const withCompiler = (...more) => needs('gcc', 'libglib2.0-dev', ...more);

async function machine(t) {
  t.timeout(300_000);
  const desktop = new Desktop(t);
  await keepOnlyGtk(desktop);
  return desktop;
}

const homeOf = (desktop) =>
  readdirSync(desktop.home, { recursive: true })
    .sort()
    .map((name) => [name, statSync(desktop.path('home', name))])
    .map(([name, stats]) => [name, stats.mode, stats.isFile() && desktop.read(`home/${name}`)]);

withCompiler()('setup does each part once, and uninstall leaves the home as it was', async (t) => {
  const desktop = await machine(t);
  desktop.folder('home/.config');
  desktop.write('home/.xsessionrc', 'export A=1');
  const before = homeOf(desktop);
  const setup = async (...args) => JSON.parse((await desktop.cli(['setup', '--json', ...args])).stdout);
  const { parts, next } = await setup();
  t.like(Object.fromEntries(parts.map(({ part, state }) => [part, state])), {
    service: 'now',
    gio: 'after a new login',
    menus: 'now',
    qt: undefined,
  });
  t.regex(next.join('\n'), /\.xsessionrc.*setup --yes/s);
  t.is(statSync(desktop.tdeHome).mode & 0o777, 0o700);
  t.deepEqual((await setup('--yes')).files, [desktop.path('home/.xsessionrc')]);
  t.regex(
    (await desktop.run('sh', ['-c', '. ./.xsessionrc; echo "$A $GIO_EXTRA_MODULES"'])).stdout,
    /^1 .*\/gio\n/,
  );
  t.like(await setup('--yes'), { files: [], next: [] });
  const hook = desktop.write(
    'home/.trinity/env/tde-hidden-files-gio.sh',
    '# Written by "tde-hidden install", long ago\n',
  );
  t.deepEqual((await setup()).files, [hook]);
  await desktop.cli(['uninstall']);
  t.deepEqual(homeOf(desktop), before);
});

withCompiler('bsdutils')(
  'a part that fails does not stop the rest, and on a terminal it asks about the login',
  async (t) => {
    const desktop = await machine(t);
    chmodSync(desktop.write('broken/cc', '#!/bin/sh\nexit 1\n'), 0o755);
    const { status, stdout } = await desktop.cli(['setup'], {
      env: { PATH: `${desktop.path('broken')}:${desktop.env.PATH}` },
    });
    t.is(status, 2);
    t.regex(stdout, /^Ready: +Entries in.*^Missing: .*GTK's dialogs.*apt install gcc/ms);
    const asked = await shell(
      desktop,
      `script -qec '${process.execPath} "$(command -v tde-hidden)" setup' /dev/null`,
      { input: 'y\n' },
    );
    t.regex(asked.stdout, /Add it\?/);
    t.regex(desktop.read('home/.xsessionrc'), /tde-hidden-files-gio\.sh/);
    await desktop.cli(['uninstall']);
    t.deepEqual(homeOf(desktop), []);
  },
);
