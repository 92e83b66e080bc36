// The lines that `install --terminal` adds to the configuration of lf and vifm.
import { existsSync, lstatSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { CLI, Desktop } from '../support/desktop.js';
import { needs } from '../support/needs.js';
import { startInTmux } from '../support/terminal.js';

const withBoth = (...more) => needs('lf', 'vifm', ...more);
const LFRC = 'home/.config/lf/lfrc';
const VIFMRC = 'home/.config/vifm/vifmrc';

const run = async (desktop, ...args) => JSON.parse((await desktop.cli([...args, '--json'])).stdout);
const filesAtHome = (desktop) => readdirSync(desktop.home, { recursive: true });

withBoth()('without consent no file of the user changes, and status says what is missing', async (t) => {
  const desktop = new Desktop(t);
  desktop.write(LFRC, 'set icons\n');
  const { next } = await run(desktop, 'install', '--terminal');
  t.regex(next.join('\n'), /lf obeys only with.*lfrc.*vifm obeys only with.*install --terminal --yes/s);
  t.notRegex(next.join('\n'), /(lf|vifm) obeys the rules/);
  t.is(desktop.read(LFRC), 'set icons\n');
  t.false(existsSync(desktop.path('home/.config/vifm')));
  t.like((await run(desktop, 'status')).terminal, { active: false, obstacle: { programs: ['lf', 'vifm'] } });
  await run(desktop, 'install', '--terminal', '--yes');
  t.like((await run(desktop, 'status')).terminal, { active: true });
});

withBoth('bsdutils')('on a terminal it asks about each file', async (t) => {
  const desktop = new Desktop(t);
  const command = `'${process.execPath}' '${CLI}' install --terminal`;
  const { stdout } = await desktop.run('script', ['-qec', command, '/dev/null'], { input: 'n\ny\n' });
  t.is(stdout.match(/Add it\?/g).length, 2);
  t.deepEqual(
    [LFRC, VIFMRC].map((file) => existsSync(desktop.path(file))),
    [false, true],
  );
});

withBoth()('a line goes in once, at the top, and uninstall gives the same bytes back', async (t) => {
  const texts = ['', '# no end', 'set a\r\nset b\r\n', '\ufeffset a\n'].map((text) => Buffer.from(text));
  for (const bytes of [...texts, Buffer.from('# caf\xe9\n', 'latin1')]) {
    const desktop = new Desktop(t);
    const files = [desktop.write('dotfiles/lfrc', bytes), desktop.write('home/.vifm/vifmrc', bytes)];
    symlinkSync(files[0], `${desktop.folder('home/.config/lf')}/lfrc`);
    for (let i = 0; i < 2; i++) await run(desktop, 'install', '--terminal', '--yes');
    for (const file of files) {
      t.regex(desktop.read(file), /^\ufeff?(source|if executable).* by tde-hidden setup\n/);
      t.is(desktop.read(file).match(/by tde-hidden setup/g).length, 1);
    }
    await run(desktop, 'uninstall', '--terminal');
    for (const file of files) t.deepEqual(readFileSync(file), bytes);
    t.true(lstatSync(desktop.path(LFRC)).isSymbolicLink());
  }
});

withBoth('tmux')(
  "a user who has never run vifm still gets vifm's sample, and keeps it once vifm has run",
  async (t) => {
    const sample = readFileSync('/usr/share/vifm/vifmrc', 'utf8');
    const desktop = new Desktop(t);
    await run(desktop, 'install', '--terminal', '--yes');
    t.true(desktop.read(VIFMRC).includes(sample));
    await run(desktop, 'uninstall');
    t.deepEqual(filesAtHome(desktop), []);

    await run(desktop, 'install', '--terminal', '--yes');
    await startInTmux(t, desktop, ['vifm'], []).until((screen) => screen.includes('../'));
    await run(desktop, 'uninstall');
    t.true(desktop.read(VIFMRC).startsWith(sample));
  },
);

withBoth()(
  "install and status name a hook or a filter of the user's that the plugin needs too",
  async (t) => {
    const desktop = new Desktop(t);
    desktop.write(LFRC, 'cmd pre-cd echo bye\n');
    desktop.write(VIFMRC, '" filter {*.a}\nfilter {*.o}\n');
    const both = /lfrc defines pre-cd.*vifmrc sets a filter/s;
    t.regex((await desktop.cli(['install', '--terminal', '--yes'])).stdout, both);
    t.regex((await desktop.cli(['status'])).stdout, both);
    desktop.write(VIFMRC, '" filter {*.a}\n');
    t.notRegex((await desktop.cli(['status'])).stdout, /sets a filter/);
  },
);
