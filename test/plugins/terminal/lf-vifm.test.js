// The real lf and vifm under tmux, after `install --terminal`.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { Desktop, kdeglobals } from '../../support/desktop.js';
import { needs } from '../../support/needs.js';
import { startInTmux } from '../../support/terminal.js';

const PROGRAMS = {
  lf: { file: 'home/.config/lf/lfrc', settings: 'set nopreview\nset ratios 1:3\n', ownSwitch: 'zh' },
  vifm: { file: 'home/.config/vifm/vifmrc', settings: 'only\nset vifminfo=state\n', ownSwitch: 'za' },
};

async function machine(t, program, rules, { settings = '', data = '.local/share' } = {}) {
  const desktop = new Desktop(t);
  // lf takes its home from the account, and not from $HOME.
  Object.assign(desktop.env, {
    XDG_CONFIG_HOME: desktop.path('home/.config'),
    XDG_DATA_HOME: desktop.path('home', data),
    XDG_RUNTIME_DIR: desktop.runtimeFolder(),
  });
  desktop.save(rules);
  desktop.write(PROGRAMS[program].file, PROGRAMS[program].settings + settings);
  t.like(await desktop.cli(['install', '--terminal', '--yes']), { status: 0 });
  if (program === 'lf') desktop.onEnd(() => desktop.run('lf', ['-remote', 'quit!']));
  const open = (names, { folder = 'work', env } = {}) =>
    startInTmux(
      t,
      desktop,
      ['sh', '-c', 'cd "$1" && "$0" .; echo ended; cat', program, desktop.path(folder)],
      names,
      env,
    );
  return { desktop, open };
}

const AWKWARD = [
  ...[
    ':',
    '|',
    '\\|',
    '[',
    ']',
    '[a-z]',
    '{1}',
    '(',
    ')',
    '*',
    '?',
    '+',
    '^',
    '$',
    '.',
    '\\',
    '\\1',
    '!',
    '~',
  ],
  ...[
    '"',
    "'",
    '`touch made`',
    '$(touch made)',
    '; $touch made',
    '| !touch made',
    '\n$touch made',
    '\n!touch made',
  ],
  ...[' ', '\t', '\r', '\x017', '%d', '$HOME', '#', '&', ',', '}}', '<cr>', 'é9', '日本', '😀'],
];

for (const [program, { ownSwitch }] of Object.entries(PROGRAMS)) {
  const withProgram = needs(program, 'tmux');

  withProgram(
    `${program} hides and shows, takes a change at the next folder, and has its switch`,
    async (t) => {
      const rules = kdeglobals('w\t.*\tw\t*.bak', {
        hiddenDirectorySpec: 'w\tbuild',
        shownFileSpec: 'w\t.wanted',
      });
      const { desktop, open } = await machine(t, program, rules);
      const names = ['.other', '.wanted', 'build', 'letter.txt', 'old.bak', 'inner.bak', 'inner.txt'];
      for (const name of [
        '.other',
        '.wanted',
        'build/x',
        'letter.txt',
        'old.bak',
        'a/inner.bak',
        'a/inner.txt',
      ])
        desktop.write(`work/${name}`);
      const { keys, shows } = open(names);
      await shows('.wanted', 'letter.txt');
      await keys(ownSwitch);
      await shows('.other', '.wanted', 'build', 'letter.txt', 'old.bak');
      await keys(ownSwitch);
      await shows('.wanted', 'letter.txt');

      await keys(':cd a', 'Enter');
      await shows(...(program === 'lf' ? ['.wanted', 'letter.txt'] : []), 'inner.txt');
      desktop.save(kdeglobals('w\t*.txt'));
      await keys('h');
      await shows('.other', '.wanted', 'build', 'old.bak');
      desktop.save('');
      await keys(':cd a', 'Enter');
      await shows(...(program === 'lf' ? ['build', 'letter.txt', 'old.bak'] : []), 'inner.bak', 'inner.txt');
      await keys('h');
      await shows('build', 'letter.txt', 'old.bak');
    },
  );

  withProgram(`in ${program}, no name of a file or a folder becomes a command or a pattern`, async (t) => {
    const { desktop, open } = await machine(t, program, kdeglobals('w\tgone*'), {
      data: 'it\'s a "$data" | 100%d; #\\',
    });
    const folder = `work/.${AWKWARD.join('')} `;
    const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
    mkdirSync(desktop.path(folder), { recursive: true });
    for (const [i, text] of [...AWKWARD.slice(0, 39), [0xff, 0x31]].entries())
      writeFileSync(bytes(desktop.path(folder), `/gone${i}`, text), '');
    desktop.write(`${folder}/kept`);
    await open(['gone', 'kept'], { folder }).shows('kept');
    t.false(readdirSync(desktop.root, { recursive: true }).some((path) => path.endsWith('/made')));
  });

  withProgram(
    `${program} hides the listed name, and not the names that it would match as a pattern`,
    async (t) => {
      const { desktop, open } = await machine(
        t,
        program,
        kdeglobals('w\t.*', { readDotHidden: true, dotHiddenWildcards: false }),
      );
      const listed = ['a:b', 'c|d', 'e[fg]', 'h*', 'i?', 'j.k', 'l\\m', 'upper'];
      const alike = ['aXb', 'c', 'd', 'ef', 'hh', 'ii', 'jXk', 'lm', 'UPPER'];
      for (const name of [...listed, ...alike]) desktop.write(`work/_${name}_`);
      desktop.write('work/.hidden', listed.map((name) => `_${name}_\n`).join(''));
      const marked = (names) => names.map((name) => `_${name}_`);
      await open(marked([...listed, ...alike])).shows(...marked(alike));
    },
  );

  for (const papers of [9, 900])
    withProgram(`among ${papers} papers, ${program} hides no file that is made later`, async (t) => {
      const { desktop, open } = await machine(t, program, kdeglobals('w\t.*', { ruleSets: 'latex' }));
      for (let i = 0; i < papers; i++)
        for (const ending of ['tex', 'aux', 'log', 'blg', 'toc', 'out'])
          desktop.write(`work/p${i}.${ending}`);
      const { keys, shows } = open(['p0.aux', 'p0.tex', 'p0figure.png', 'p0lab.log']);
      await shows('p0.tex');
      for (const name of ['p0figure.png', 'p0lab.log']) desktop.write(`work/${name}`);
      await keys(program === 'lf' ? ':reload' : ':redraw', 'Enter', 'g', 'g');
      await shows('p0.tex', 'p0figure.png', 'p0lab.log');
    });

  withProgram(`${program} does not take a byte of a hidden name for a part of another`, async (t) => {
    const { desktop, open } = await machine(t, program, kdeglobals('w\tx*?'));
    desktop.write('work/café');
    for (let i = 0; i < 60; i++) writeFileSync(Buffer.from(desktop.path(`work/x${i}\xa9`), 'latin1'), '');
    await open(['café', 'x1']).shows('café');
  });

  withProgram(`${program} gets a large folder right, also by way of a link`, async (t) => {
    const rules = kdeglobals('w\t.*\tw\t*.o\tw\ttmp*', { shownFileSpec: 'w\tfile-77.o' });
    const { desktop, open } = await machine(t, program, rules);
    for (let i = 0; i < 2000; i++)
      for (const name of [`file-${i}.o`, `tmp${i}`]) desktop.write(`real/${name}`);
    for (const name of ['main.c', 'photo', 'tm7']) desktop.write(`real/${name}`);
    writeFileSync(Buffer.from(desktop.path('real/file-0\xe9.o'), 'latin1'), '');
    symlinkSync('real', desktop.path('work'));
    const { until } = open([]);
    await until(
      (screen) =>
        String(
          screen.match(/file-\S+|main\.c|photo|tmp?\d+/g)?.filter((name, i, all) => all.indexOf(name) === i),
        ) === 'file-77.o,main.c,photo,tm7',
    );
  });

  withProgram(
    `${program} goes its own way if the plugin is switched off, or its files or Node are gone`,
    async (t) => {
      const names = ['.dotfile', 'letter.txt', 'inner.txt'];
      const { desktop, open } = await machine(t, program, kdeglobals('w\t*.txt'));
      for (const name of ['.dotfile', 'letter.txt', 'a/inner.txt']) desktop.write(`work/${name}`);
      const launcher = 'home/.local/share/tde-hidden-files/terminal/launcher.sh';
      const run = (env) =>
        desktop.run(desktop.path(launcher), ['vifm'], {
          env: { TDE_HIDDEN_FOLDER: desktop.path('work'), ...env },
        });
      t.regex((await run()).stdout, /letter/);
      t.like(await run({ TDE_HIDDEN_TERMINAL_DISABLE: '1' }), { status: 0, stdout: '', stderr: '' });
      desktop.write(launcher, desktop.read(launcher).replace(/^node=.*/m, 'node=/moved/node'));
      t.like(await run(), { status: 0, stdout: '', stderr: '' });
      rmSync(desktop.path('home/.local/share/tde-hidden-files'), { recursive: true });
      const { keys, shows } = open(names);
      await shows('letter.txt');
      await keys(':cd a', 'Enter');
      await shows(...(program === 'lf' ? ['letter.txt'] : []), 'inner.txt');
    },
  );
}

needs('lf', 'tmux')("lf keeps the user's own hiddenfiles, on-cd and shell", async (t) => {
  const settings =
    'set shell bash\nset shellopts -eu\nset ifs "\\n"\nset hiddenfiles .*:*.own\ncmd on-cd set promptfmt on-cd-ran\n';
  const { desktop, open } = await machine(t, 'lf', kdeglobals('w\t.*\tw\t*.bak'), { settings });
  const names = ['a.bak', 'b.own', 'c.txt', 'd.bak', 'e.own', 'f.txt'];
  for (const [i, name] of names.entries()) desktop.write(`work/${i < 3 ? '' : 'inner/'}${name}`);
  const { keys, shows, until } = open(names);
  await shows('c.txt');
  await keys('l');
  await until((screen) => /on-cd-ran/.test(screen) && /f\.txt/.test(screen) && !/\.bak|\.own/.test(screen));
});

const withVifm = needs('vifm', 'tmux');

withVifm('vifm hides 1,500 names that have nothing in common', async (t) => {
  const { desktop, open } = await machine(t, 'vifm', kdeglobals('w\t.*', { readDotHidden: true }));
  const names = Array.from({ length: 3000 }, (_, i) =>
    createHash('md5').update(String(i)).digest('hex').slice(0, 12),
  );
  for (const name of names) desktop.write(`work/${name}`);
  desktop.write('work/.hidden', names.slice(0, 1500).join('\n'));
  // One row is for the parent folder.
  await open([]).until((screen) => /\/1501$/m.test(screen));
});

withVifm("vifm keeps the user's own filter while the rules hide only dotfiles", async (t) => {
  const { desktop, open } = await machine(t, 'vifm', '', { settings: 'filter {*.own}\n' });
  const names = ['.dotfile', 'b.own', 'c.txt', 'e.own', 'f.txt'];
  for (const [i, name] of names.entries()) desktop.write(`work/${i < 3 ? '' : 'inner/'}${name}`);
  const { keys, shows } = open(names);
  await shows('c.txt');
  await keys(':cd inner', 'Enter');
  await shows('f.txt');
});

withVifm(
  "vifm's keys keep the selection, zR shows all, and the next start inherits nothing of ours",
  async (t) => {
    const rules = kdeglobals('w\t.*\tw\t*.bak', { shownFileSpec: 'w\t.wanted' });
    const settings = 'set cpoptions=\n';
    const { desktop, open } = await machine(t, 'vifm', rules, { settings });
    const names = ['.other', '.wanted', 'first', 'old.bak', 'second'];
    for (const name of names) desktop.write(`work/${name}`);
    const { keys, shows, until } = open(names);
    await shows('.wanted', 'first', 'second');
    await keys('G', 't', 'k', 't', 'z', 'a');
    await shows(...names);
    await keys('z', 'm');
    await shows('.wanted', 'first', 'second');
    await keys(":echo 'chosen: ' . expand('%f')", 'Enter');
    await until((screen) => screen.includes('chosen: first second'));
    await keys('z', 'R');
    await shows(...names);
    await keys('z', 'M');
    await shows('.wanted', 'first', 'second');
    await keys('Z', 'Z');
    await until((screen) => screen.includes('ended'));
    const info = 'home/.config/vifm/vifminfo.json';
    t.true(existsSync(desktop.path(info)));
    t.notRegex(desktop.read(info), /"filters"/);
  },
);
