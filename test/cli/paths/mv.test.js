// mv and cp: what goes along, and that no file's content is ever lost.
import { deepStrictEqual, ok } from 'node:assert';
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import test from 'ava';
import fc from 'fast-check';
import { CLI, Desktop, kdeglobals } from '../../support/desktop.js';
import { needs, UNSHARE } from '../../support/needs.js';
import { forAllAsync } from '../../support/property.js';
import { hiddenOf, inBothModes, shell } from '../../support/setting.js';

/** Each file holds its first name. */
function folderWith(desktop, names, folder = 'home/f') {
  desktop.save(kdeglobals(undefined, { ruleSets: 'sidecars,backups,compiled' }));
  desktop.folder(folder, 'out');
  for (const name of names.split(' ')) desktop.write(`${folder}/${name}`, name);
  return desktop.path(folder);
}

/** Each file as `name`, or as `name<first name`. */
const filesIn = (folder, prefix = '') =>
  readdirSync(folder)
    .flatMap((name) => {
      const path = `${folder}/${name}`;
      if (lstatSync(path).isDirectory()) return filesIn(path, `${prefix}${name}/`);
      const content = readFileSync(path, 'utf8');
      return content === prefix + name ? content : `${prefix}${name}<${content}`;
    })
    .sort();
const contentsIn = (...folders) =>
  folders.flatMap((folder) => filesIn(folder)).map((file) => file.split('<').at(-1));

for (const [names, words, expected] of [
  ['I.CR2 I.CR2.xmp I.pp3 J.pp3', 'mv I.CR2 b.CR2', 'J.pp3 b.CR2.xmp<I.CR2.xmp b.CR2<I.CR2 b.pp3<I.pp3'],
  ['I.CR2 I.CR2.xmp I.pp3', 'mv I.CR2 I.dng', 'I.dng.xmp<I.CR2.xmp I.dng<I.CR2 I.pp3'],
  ['I.CR2 I.xmp', 'cp I.CR2 out', 'I.CR2 I.xmp out/I.CR2<I.CR2 out/I.xmp<I.xmp'],
  [
    'I.CR2 I.JPG I.xmp I.xmp~',
    'mv I.JPG out',
    'I.CR2 I.xmp I.xmp~ out/I.JPG<I.JPG out/I.xmp<I.xmp out/I.xmp~<I.xmp~',
  ],
  ['I.CR2 I.JPG I.xmp', 'mv I.JPG I.CR2 I.JPG out/', 'out/I.CR2<I.CR2 out/I.JPG<I.JPG out/I.xmp<I.xmp'],
  ['I.CR2 I.xmp I.xmp~', 'mv I.CR2 out/b.c.CR2', 'out/b.c.CR2<I.CR2 out/b.c.xmp<I.xmp out/b.c.xmp~<I.xmp~'],
  ['p.html p_files/a', 'mv p.html out/', 'out/p.html<p.html out/p_files/a<p_files/a'],
  ['p.html p_files/a', 'mv p.html q.html', 'p_files/a q.html<p.html'],
  ['Cargo.toml target/a', 'mv Cargo.toml out', 'out/Cargo.toml<Cargo.toml target/a'],
  ['a.jpg A.jpg a.xmp A.xmp', 'mv a.jpg b.jpg', 'A.jpg A.xmp b.jpg<a.jpg b.xmp<a.xmp'],
  ['IMG.JPG img.xmp', 'mv IMG.JPG out', 'out/IMG.JPG<IMG.JPG out/img.xmp<img.xmp'],
  ['-a.jpg -a.xmp', 'mv -- -a.jpg -t.jpg', '-t.jpg<-a.jpg -t.xmp<-a.xmp'],
  ['d/x d.meta', 'mv d/ e/', 'e.meta<d.meta e/x<d/x'],
])
  test(`among ${names}, ${words}`, async (t) => {
    const desktop = new Desktop(t);
    const cwd = folderWith(desktop, names);
    const [verb, ...args] = words.split(' ');
    const plan = await desktop.cli([verb, '--dry-run', ...args], { cwd });
    t.deepEqual(filesIn(cwd), names.split(' ').sort());
    const done = await desktop.cli([verb, ...args], { cwd });
    t.like(done, {
      status: 0,
      stderr: '',
      stdout: plan.stdout.replaceAll('would move', 'moved').replaceAll('would copy', 'copied'),
    });
    t.deepEqual(filesIn(cwd), expected.split(' ').sort());
  });

for (const [words, said] of [
  ['mv a.jpg b.jpg', /b\.xmp exists already/],
  ['cp a.jpg a.jpg', /a\.jpg exists already/],
  ['mv a.jpg .', /a\.jpg exists already/],
  ['mv a.jpg gone out', /gone does not exist/],
  ['mv a.jpg d/a.jpg out', /two files/],
  ['mv d d/e', /inside itself/],
  ['cp d link/e', /inside itself/],
  ['mv d d/a.jpg out', /inside another/],
  ['mv a.jpg b.xmp new', /not a folder/],
  ['mv a.jpg new/', /not a folder/],
  ['mv a.jpg gone/a.jpg', /not a folder/],
  ['mv . out', /cannot be moved/],
  [`mv a.jpg ${'x'.repeat(251)}.jpg`, /cannot be the name/],
  ['mv a.jpg', /missing required argument/],
])
  test(`${words.slice(0, 40)} is refused, and nothing changes`, async (t) => {
    const desktop = new Desktop(t);
    const cwd = folderWith(desktop, 'a.jpg a.jpg.xmp a.xmp b.xmp d/a.jpg');
    symlinkSync('d', `${cwd}/link`);
    const { status, stderr } = await desktop.cli(words.split(' '), { cwd });
    rmSync(`${cwd}/link`);
    t.is(status, 2);
    t.regex(stderr, said);
    t.deepEqual(filesIn(cwd), ['a.jpg', 'a.jpg.xmp', 'a.xmp', 'b.xmp', 'd/a.jpg']);
  });

test('a link moves as a link, a dangling link is a taken name, and a name need not be UTF-8', async (t) => {
  const desktop = new Desktop(t);
  const cwd = folderWith(desktop, 'real.jpg l.xmp');
  symlinkSync('real.jpg', `${cwd}/l.jpg`);
  symlinkSync('nowhere', `${cwd}/n.xmp`);
  t.is((await desktop.cli(['mv', 'l.jpg', 'n.jpg'], { cwd })).status, 2);
  const script = String.raw`x=$(printf '\377 \n.'); mkdir "$x"; tde-hidden mv l.jpg "$x/$x.jpg" && tde-hidden cp "$x/$x.jpg" out && tde-hidden mv "out/$x.jpg" m.jpg`;
  t.like(await shell(desktop, script, { cwd }), { status: 0, stderr: '' });
  t.deepEqual(
    [readlinkSync(`${cwd}/m.jpg`), desktop.read('home/f/m.xmp'), existsSync(`${cwd}/l.xmp`)],
    ['real.jpg', 'l.xmp', false],
  );
});

inBothModes(
  'a file that was hidden by hand is hidden at its new place, and its old line goes',
  async (t, desktop, start) => {
    const cwd = folderWith(desktop, 'a b odd\n');
    await start();
    await desktop.cli(['hide', 'a', 'b', 'odd\n'], { cwd });
    t.is((await desktop.cli(['mv', 'a', 'odd\n', 'out'], { cwd })).status, 0);
    await desktop.cli(['cp', 'b', 'c'], { cwd });
    const hidden = ['b', 'c', 'out/a', 'out/odd\n'];
    t.deepEqual(await hiddenOf(desktop, [...hidden, 'a', 'odd\n'], { cwd }), hidden);
    t.is(desktop.read('home/f/.hidden'), 'b\nc\n');
    t.deepEqual(
      JSON.parse((await desktop.cli(['hide', '--list', '--json'])).stdout),
      hidden.map((name) => `${cwd}/${name}`),
    );
  },
);

needs('user namespaces')(
  'a folder that cannot be written, or a file that cannot be read, changes nothing',
  async (t) => {
    for (const [verb, closed, mode] of [
      ['mv', 'out', 0o555],
      ['mv', '.', 0o555],
      ['cp', 'a.xmp', 0],
    ]) {
      const desktop = new Desktop(t);
      const cwd = folderWith(desktop, 'a.jpg a.xmp');
      chmodSync(`${cwd}/${closed}`, mode);
      const { status, stderr } = await desktop.cli([verb, 'a.jpg', 'out'], {
        cwd,
        prefix: ['unshare', '--map-user=1'],
      });
      chmodSync(`${cwd}/${closed}`, 0o755);
      t.deepEqual(
        [status, /Nothing was changed/.test(stderr), filesIn(cwd), readdirSync(`${cwd}/out`)],
        [2, true, ['a.jpg', 'a.xmp'], []],
      );
    }
  },
);

needs('user namespaces')('a full disk changes nothing, and leaves nothing behind', async (t) => {
  const desktop = new Desktop(t);
  const cwd = folderWith(desktop, 'a.jpg');
  desktop.write('home/f/a.xmp', Buffer.alloc(1 << 20));
  const prefix = [
    ...UNSHARE,
    'sh',
    '-c',
    'mount -t tmpfs -o size=64k disk out && "$@"; echo $?; ls -A out',
    '-',
  ];
  const { stdout, stderr } = await desktop.cli(['mv', 'a.jpg', 'out'], { cwd, prefix });
  t.regex(stderr, /No space left.*Nothing was changed/);
  t.deepEqual([stdout, readdirSync(cwd)], ['2\n', ['a.jpg', 'a.xmp', 'out']]);
});

const withOtherDisk = needs('a second file system in /dev/shm');
function otherDisk(t) {
  const folder = mkdtempSync('/dev/shm/tde-test-');
  t.teardown(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Runs `action` in the command, just before its nth step that changes the disk. */
const before = (count, action) => [
  '--import',
  `data:text/javascript,${encodeURIComponent(`import fs from 'node:fs';
    import processes from 'node:child_process';
    let left = ${count};
    for (const [module, name] of [[processes, 'spawn'], [fs, 'mkdirSync'], [fs, 'unlinkSync'], [fs, 'rmdirSync']]) {
      const real = module[name];
      module[name] = (...args) => { if (--left === 0) { ${action} } return real(...args); };
    }`)}`,
  CLI,
];
const PAGE = 'p.htm p.html p.html~ p_files/a p_files/d/b';

withOtherDisk('on another file system, modes and times stay, and the originals go', async (t) => {
  const desktop = new Desktop(t);
  const cwd = folderWith(desktop, 'p.html p_files/d/b');
  const target = otherDisk(t);
  chmodSync(`${cwd}/p.html`, 0o750);
  utimesSync(`${cwd}/p.html`, 1000, 1000);
  t.is((await desktop.cli(['mv', 'p.html', target], { cwd })).status, 0);
  t.deepEqual(
    [readdirSync(cwd), readdirSync(target), filesIn(target)],
    [['out'], ['p.html', 'p_files'], ['p.html', 'p_files/d/b']],
  );
  t.like(statSync(`${target}/p.html`), { mode: 0o100750, mtimeMs: 1e6 });
});

for (const [where, withDisk, targetFor] of [
  ['one file system', test, (_, cwd) => `${cwd}/out`],
  ['two file systems', withOtherDisk, otherDisk],
]) {
  /** Calls `check` after a run for each step, until the command has no such step. */
  const atEachStep = async (t, actionFor, check) => {
    for (let count = 1; ; count++) {
      const desktop = new Desktop(t);
      const cwd = folderWith(desktop, PAGE);
      const target = targetFor(t, cwd);
      const action = `console.error('now'); ${actionFor(target)}`;
      const result = await desktop.run(
        process.execPath,
        [...before(count, action), 'mv', 'p.html', `${target}/q.html`],
        { cwd },
      );
      if (!result.stderr.includes('now')) return t.true(count > 4);
      check({ ...result, cwd, target, contents: contentsIn(cwd, target) });
    }
  };

  withDisk(`on ${where}, kill -9 at any step leaves every file whole`, (t) =>
    atEachStep(
      t,
      () => "process.kill(process.pid, 'SIGKILL')",
      ({ contents }) => t.deepEqual([...new Set(contents)].sort(), PAGE.split(' ')),
    ),
  );

  withDisk(`on ${where}, a target that appears at any step is not overwritten`, (t) =>
    atEachStep(
      t,
      (target) => `if (!fs.existsSync('${target}/q.html~')) fs.writeFileSync('${target}/q.html~', 'theirs')`,
      ({ status, cwd, target }) => {
        if (status === 0) return t.true(filesIn(target).includes('q.html~<p.html~'));
        t.deepEqual(filesIn(target), ['q.html~<theirs']);
        t.deepEqual(
          filesIn(cwd).filter((name) => !name.startsWith('out/')),
          PAGE.split(' '),
        );
      },
    ),
  );

  withDisk(`on ${where}, Ctrl-C at any step leaves all done or nothing`, (t) =>
    atEachStep(
      t,
      () => "process.emit('SIGINT')",
      ({ status, target }) => t.is(filesIn(target).length, status === 0 ? 4 : 0),
    ),
  );
}

withOtherDisk('where two names become one in the copy, no original goes', async (t) => {
  const desktop = new Desktop(t);
  const cwd = folderWith(desktop, 'd/a d/A');
  const target = otherDisk(t);
  // What cp leaves on a disk that ignores case.
  chmodSync(desktop.write('bin/cp', '#!/bin/sh\n/bin/cp "$@" && rm "$4/d/A"\n'), 0o755);
  const { status, stderr } = await shell(desktop, `tde-hidden mv d ${target}`, { cwd });
  t.deepEqual(
    [status, /two names apart/.test(stderr), filesIn(cwd), readdirSync(target)],
    [2, true, ['d/A', 'd/a'], []],
  );
});

withOtherDisk('an original that changes during the copy stays', async (t) => {
  const desktop = new Desktop(t);
  const cwd = folderWith(desktop, 'd/a d/b');
  const editing = before(4, "fs.writeFileSync('d/a', 'edited'); fs.writeFileSync('d/new', 'new')");
  const { status, stderr } = await desktop.run(process.execPath, [...editing, 'mv', 'd', otherDisk(t)], {
    cwd,
  });
  t.deepEqual([status, /stays too/.test(stderr), filesIn(cwd)], [2, true, ['d/a<edited', 'd/new<new']]);
});

test("no file's content is ever lost, and a refusal changes nothing", async (t) => {
  const desktop = new Desktop(t);
  const name = fc
    .tuple(fc.constantFrom('a', 'A', 'b'), fc.constantFrom('.jpg', '.CR2', '.xmp', '.jpg.xmp', '.xmp~'))
    .map((parts) => parts.join(''));
  const path = fc.tuple(fc.constantFrom('', '', '', 'out/'), name).map((parts) => parts.join(''));
  const statuses = [];
  await forAllAsync(
    [
      fc.uniqueArray(path, { minLength: 5, maxLength: 10 }),
      fc.constantFrom('mv', 'mv', 'cp'),
      fc.oneof(fc.constant('out'), path),
    ],
    async (names, verb, target) => {
      const cwd = folderWith(desktop, names.join(' '), `home/${statuses.length}`);
      const { status } = await desktop.cli([verb, ...names.slice(0, target === 'out' ? 2 : 1), target], {
        cwd,
      });
      statuses.push(status);
      deepStrictEqual([...new Set(contentsIn(cwd))].sort(), [...names].sort());
      if (status !== 0) deepStrictEqual(filesIn(cwd), [...names].sort());
      if (verb === 'cp') ok(names.every((own) => filesIn(cwd).includes(own)));
    },
    40,
  );
  t.true(statuses.includes(0) && statuses.includes(2));
});

test('switching on a set that holds work names the way to take its files along', async (t) => {
  const desktop = new Desktop(t);
  t.regex((await desktop.cli(['sets', 'on', 'sidecars'])).stdout, /edits and stay behind.*tde-hidden mv/);
  t.notRegex((await desktop.cli(['sets', 'on', 'latex'])).stdout, /stay behind/);
  t.deepEqual(
    JSON.parse((await desktop.cli(['sets', '--json'])).stdout)
      .filter(({ holdsWork }) => holdsWork !== false)
      .map(({ name }) => name),
    ['sidecars'],
  );
});
