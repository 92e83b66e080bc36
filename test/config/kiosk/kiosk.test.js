import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, rmSync } from 'node:fs';
import { hostname, userInfo } from 'node:os';
import { basename, dirname } from 'node:path';
import test from 'ava';
import { CascadeLoader } from '../../../dist/config/cascade-loader.js';
import { resolveSetting, unreadableLayers, warningsOf } from '../../../dist/config/cascade.js';
import { CLI, DEFAULT_SPEC, Desktop, kdeglobals } from '../../support/desktop.js';
import { needs } from '../../support/needs.js';
import { vectors } from '../../support/vectors.js';
import { WAYS_TO_SAVE } from '../../support/ways-to-save.js';

const USER = userInfo().username;
const GROUP = execFileSync('id', ['-gn'], { encoding: 'utf8' }).trim();
const WITH_MAP = '[Directories]\nuserProfileMapFile=@ROOT@/map\nprofileDirsPrefix=@ROOT@/profiles\n';
const RESTRICTED = '[KDE Resource Restrictions][$i]\nconfig=false\n';

const fileIn = (prefix) => `${prefix}/share/config/kdeglobals`;
const named = (name) => kdeglobals(`s\t${name}`);
const SYSTEM = 'system/etc/trinity/kdeglobals';
const OWN = fileIn('user');
const LOW = fileIn('low');
const PROFILES = Object.fromEntries(
  ['a', 'b', 'default'].map((name) => [fileIn(`profiles/${name}`), named(name)]),
);

const filledIn = (desktop, text) =>
  text.replaceAll('@ROOT@', desktop.root).replaceAll('@USER@', USER).replaceAll('@GROUP@', GROUP);

function desktopWith(t, files, env) {
  const desktop = new Desktop(t);
  for (const [path, text] of Object.entries(files)) desktop.write(path, filledIn(desktop, text));
  const TDEDIRS = `${desktop.path('high')}:${desktop.path('low')}`;
  Object.assign(desktop.env, { TDEHOME: desktop.path('user'), TDEDIRS }, env);
  return desktop;
}

async function read({ env }, systemOnly) {
  const cascade = await new CascadeLoader(env, systemOnly).load();
  const { value, lockedBy } = resolveSetting(cascade, 'globalHiddenFileSpec', env);
  const problems = [...unreadableLayers(cascade), ...warningsOf(cascade)];
  return { spec: value, locked: lockedBy !== undefined, problems, cascade };
}

const statusOf = async (desktop) => JSON.parse((await desktop.cli(['status', '--json'])).stdout);

for (const { case: title, files, env, spec, locked } of vectors('kiosk')) {
  test(`vector: ${title}`, async (t) => {
    t.like(await read(desktopWith(t, files, env)), { spec, locked });
  });
}

test('the order of all the places', async (t) => {
  const desktop = desktopWith(t, {
    [SYSTEM]: `${WITH_MAP}prefixes=@ROOT@/x/,@ROOT@/user,@ROOT@/y\\,z\ndir_config=@ROOT@/c,@ROOT@/d
      [Directories-é]\nprefixes=@ROOT@/weak,@ROOT@/shared,@ROOT@/strong,@ROOT@/x\ndir_config=@ROOT@/e,@ROOT@/f
      [Directories-b]\nprefixes=@ROOT@/shared`,
    map: '[Users]\n@USER@=a,é,b',
  });
  const prefixes = [
    'profiles/a',
    'strong',
    'weak',
    'shared',
    'high',
    'low',
    'system/opt/trinity',
    'x',
    'y,z',
  ];
  const files = [OWN, SYSTEM, ...prefixes.map(fileIn), ...[...'fecd'].map((name) => `${name}/kdeglobals`)];
  t.deepEqual(
    (await read(desktop)).cascade.layers.map(({ path }) => path),
    [...files, 'system/etc/tderc', ...files.map((file) => `${dirname(file)}/system.kdeglobals`)].map((file) =>
      desktop.path(file),
    ),
  );
});

const CASES = {
  "a restriction also drops the user's system.kdeglobals": {
    files: { [SYSTEM]: RESTRICTED, 'user/share/config/system.kdeglobals': named('user') },
    expected: { spec: DEFAULT_SPEC, locked: true },
  },
  'a profile cannot lift a restriction': {
    files: {
      [LOW]: `${WITH_MAP}[KDE Resource Restrictions]\nconfig=false`,
      [fileIn('profiles/default')]: `[KDE Resource Restrictions]\nconfig=true\n${named('default')}`,
    },
    expected: { spec: 's\tdefault', locked: true },
  },
  'a prefix may have a variable': {
    files: { [LOW]: '[Directories]\nprefixes[$e]=@ROOT@/$WORD', [fileIn('word')]: named('word') },
    env: { WORD: 'word' },
    expected: { spec: 's\tword' },
  },
  'a group with no profiles leaves the default': {
    files: { ...PROFILES, [LOW]: WITH_MAP, map: '[General]\ngroups=@GROUP@\n[Groups]\n@GROUP@=' },
    expected: { spec: 's\tdefault' },
  },
  "a group's number is not its name": {
    files: {
      ...PROFILES,
      [LOW]: WITH_MAP,
      map: `[General]\ngroups=--help,${userInfo().gid}\n[Groups]\n${userInfo().gid}=a\n--help=b`,
    },
    expected: { spec: 's\tdefault', problems: [] },
  },
  'an administrator on this host is past every lock': {
    files: {
      [LOW]: `[$i]\n[Directories]\nkioskAdmin=@USER@:${hostname()}\n${named('low')}`,
      [OWN]: named('user'),
    },
    env: { TDE_KIOSK_NO_RESTRICTIONS: '1' },
    expected: { spec: 's\tuser', locked: false },
  },
  'an administrator on another host is not': {
    files: {
      [LOW]: `[$i]\n[Directories]\nkioskAdmin=@USER@:not-${hostname()}\n${named('low')}`,
      [OWN]: named('user'),
    },
    env: { TDE_KIOSK_NO_RESTRICTIONS: '1' },
    expected: { spec: 's\tlow', locked: true },
  },
  'an empty variable switches nothing off': {
    files: { ...PROFILES, [LOW]: `${WITH_MAP}kioskAdmin=@USER@:\n${RESTRICTED}` },
    env: { TDE_KIOSK_NO_RESTRICTIONS: '', TDE_KIOSK_NO_PROFILES: '' },
    expected: { spec: 's\tdefault', locked: true },
  },
  "TDE's other kiosk entries draw no warning": {
    files: {
      [LOW]: '[Directories]\ndir_icon=x\n[KDE Resource Restrictions]\ndata_kdesktop=false\nall=false',
    },
    expected: { problems: [] },
  },
};
for (const [title, { files, env, expected }] of Object.entries(CASES))
  test(title, async (t) => t.like(await read(desktopWith(t, files, env)), expected));

test('the system daemon takes the default profile, whoever runs it', async (t) => {
  const files = { ...PROFILES, [LOW]: `${WITH_MAP}kioskAdmin=@USER@:`, map: '[Users]\n@USER@=a' };
  t.like(await read(desktopWith(t, files, { TDE_KIOSK_NO_PROFILES: '1' }), true), { spec: 's\tdefault' });
});

for (const [way, save] of Object.entries(WAYS_TO_SAVE)) {
  test(`files with ${way} give the same profile`, async (t) => {
    const desktop = desktopWith(t, { [fileIn('zoë')]: named('zoë') });
    desktop.write(LOW, save(filledIn(desktop, `${WITH_MAP}[Directories-é]\nprefixes=@ROOT@/zoë\n`)));
    desktop.write('map', save(`[Users]\n${USER}=é\n`));
    t.like(await read(desktop), { spec: 's\tzoë', problems: [] });
  });
}

const MANY = Array.from({ length: 300 }, (_, i) => `@ROOT@/${i}`).join();
const MISTAKES = [
  [{ [LOW]: '[Directories]\nprefixes=~/x' }, 'kdeglobals:2', /"~\/x" is ignored. Write a path that starts/],
  [{ [LOW]: '[Directories]\nuserProfileMapFile=map' }, 'kdeglobals:2', /"map" is ignored/],
  [{ [LOW]: '[Directories]\nprefixes="@ROOT@/x"' }, 'kdeglobals:2', /quotes/],
  [{ [LOW]: '[Directories]\nPrefixes=@ROOT@/x' }, 'kdeglobals:2', /Write prefixes\./],
  [{ [LOW]: '[directories-A]\nprefixes=@ROOT@/x' }, 'kdeglobals:1', /Write \[Directories-A\]/],
  [{ [LOW]: '[TDE Resource Restrictions]\nconfig=false' }, 'kdeglobals:1', /Write \[KDE Resource Restr/],
  [{ [LOW]: '[KDE Resource Restrictions]\nconfig=True' }, 'kdeglobals:2', /counts as false/],
  [{ [LOW]: '[Directories]\nglobalHiddenFileSpec=s\\ta' }, 'kdeglobals:2', /Move it under a \[General\]/],
  [{ [LOW]: '[Directories]\nkioskAdmin=@USER@' }, 'kdeglobals:2', /Write USER:HOST/],
  [{ [LOW]: `[Directories]\nprefixes=${MANY}` }, 'kdeglobals:2', /only 200 folders.*\/200 on are ignored/],
  [{ [LOW]: WITH_MAP, map: '[Users]\n@USER@=a, b' }, 'map:2', /a space beside a comma/],
  [{ [LOW]: WITH_MAP, map: '\n[users]\n@USER@=a' }, 'map:2', /Write \[Users\]/],
  [{ [LOW]: WITH_MAP, 'map/file': '' }, 'map:undefined', /skipped: it is a folder/],
];
for (const [files, place, repair] of MISTAKES) {
  test(`a mistake is named: ${repair.source}`, async (t) => {
    const [{ file, line, message }] = (await read(desktopWith(t, files, { TDE_KIOSK_NO_PROFILES: '1' })))
      .problems;
    t.is(`${basename(file)}:${line}`, place);
    t.regex(message, repair);
  });
}

test('~user is that home, and an unknown user is passed over with a warning', async (t) => {
  const homeOf = (user) => execFileSync('sh', ['-c', `echo ~${user}`], { encoding: 'utf8' }).trim();
  const pathsFor = (env) => new CascadeLoader({ HOME: '/h', ...env }).fixedLayers.map(({ path }) => path);
  const [own, , prefix] = pathsFor({ TDEHOME: `~${USER}/t`, TDEDIRS: '~daemon' });
  t.deepEqual([own, prefix], [fileIn(`${homeOf(USER)}/t`), fileIn(homeOf('daemon'))]);

  const desktop = desktopWith(
    t,
    { [fileIn('home/.trinity')]: named('home') },
    { TDEHOME: '~no-such-user/t' },
  );
  const { spec, problems } = await read(desktop);
  t.is(spec, 's\thome');
  t.regex(problems[0].message, /the user "no-such-user" is unknown/);
});

test.serial('the daemon follows the entries, the map and the added folders', async (t) => {
  const desktop = desktopWith(t, PROFILES);
  await desktop.startDaemon();
  const saving = async (path, text) => {
    desktop.save(filledIn(desktop, text), path);
    return (await desktop.signals.next())[0];
  };
  const profilesInFiles = async () =>
    (await desktop.properties()).Files.flatMap(
      (file) => /profiles\/(\w+).*\/kdeglobals/.exec(file)?.[1] ?? [],
    );

  t.is(await saving(SYSTEM, WITH_MAP), 's\tdefault');
  t.is(await saving('map', '[Users]\n@USER@=new,b'), 's\tb');
  t.deepEqual(await profilesInFiles(), ['new', 'b']);
  t.is(await saving(fileIn('profiles/new'), named('new')), 's\tnew');
  t.like(await statusOf(desktop), { source: desktop.path(fileIn('profiles/new')) });
  t.is(await saving('map', '[General]\ngroups=@GROUP@\n[Groups]\n@GROUP@=a'), 's\ta');
  rmSync(desktop.path('map'));
  t.is((await desktop.signals.next())[0], 's\tdefault');
  t.is(await saving(SYSTEM, '[Icons]\n'), DEFAULT_SPEC);
  t.deepEqual(await profilesInFiles(), []);
});

needs('libglib2.0-bin')('a change of the files alone is announced, as no change of the rules', async (t) => {
  const desktop = desktopWith(t, {});
  await desktop.startDaemon();
  const lines = await desktop.monitor();
  desktop.save(filledIn(desktop, WITH_MAP), SYSTEM);
  t.regex(await lines.next(/Changed/), /PropertiesChanged.*'Files'.*profiles\/default/);
  t.is((await desktop.properties()).Generation, 1);
});

for (const hasDaemon of [true, false]) {
  const mode = hasDaemon ? 'with the daemon' : 'with no daemon';

  test.serial(`a restricted user is told so, and cannot save, ${mode}`, async (t) => {
    const own = kdeglobals('s\tuser', { shownFileSpec: 's\tsystem' });
    const desktop = desktopWith(t, { [SYSTEM]: RESTRICTED + named('system'), [OWN]: own });
    if (hasDaemon) await desktop.startDaemon();
    t.is((await desktop.cli(['check', 'user', 'system'])).stdout, 'system\n');
    const { locked, files, warnings } = await statusOf(desktop);
    t.true(locked);
    t.is(files[0].path, desktop.systemFile);
    t.regex(warnings.join('\n'), /^\S*user\S*: the rules in this file are ignored.*trinity\/kdeglobals:2\.$/);
    const { status, stderr } = await desktop.cli(['rules', 'add', '--show', 'x']);
    t.is(status, 2);
    t.regex(stderr, /shownFileSpec is locked by the restriction on config in .*kdeglobals:2/);
    t.is(desktop.read(OWN), own);
  });

  test.serial(`status warns of a lock that the user's exceptions overrule, ${mode}`, async (t) => {
    const desktop = desktopWith(t, {});
    if (hasDaemon) await desktop.startDaemon();
    const warningsWith = async (text) => {
      desktop.save(text, SYSTEM);
      if (hasDaemon) await desktop.call('reload');
      return (await statusOf(desktop)).warnings.join('\n');
    };
    const lock = '[General]\nglobalHiddenFileSpec[$i]=s\\ta\n';
    t.regex(
      await warningsWith(lock),
      /own shownFileSpec or shownPathSpec can still overrule.*\[HiddenFiles\]\[\$i\]/s,
    );
    t.regex(await warningsWith(`${lock}[HiddenFiles]\nshownFileSpec[$i]=`), /own shownPathSpec can/);
    for (const text of [`${lock}[HiddenFiles][$i]`, `[$i]\n${lock}`, named('a')])
      t.is(await warningsWith(text), '');
  });
}

test.serial("a save builds on a profile's rules, and obeys a lock that is new", async (t) => {
  const desktop = desktopWith(t, { ...PROFILES, [SYSTEM]: WITH_MAP });
  await desktop.startDaemon();
  desktop.save(RESTRICTED, fileIn('profiles/default'));
  await t.throwsAsync(desktop.call('addRule', 'globalHiddenFileSpec', 'sc=', 'x'), { code: 'Locked' });
  t.false(existsSync(desktop.path('user')));
  desktop.save(named('default'), fileIn('profiles/default'));
  await desktop.call('addRule', 'globalHiddenFileSpec', 'sc=', 'x');
  t.is(desktop.read(OWN), kdeglobals('s\tdefault\tsc=\tx'));
});

needs('root')('each further group of the process counts, in the order of the map', async (t) => {
  const desktop = desktopWith(t, {
    ...PROFILES,
    [LOW]: WITH_MAP,
    map: '[General]\ngroups=tty,bin,daemon\n[Groups]\ndaemon=a\nbin=b\ntty=default',
  });
  const { stdout } = await desktop.run('setpriv', ['--groups=daemon,bin', process.execPath, CLI, 'status']);
  t.regex(stdout, /in force .*profiles\/b.*\n +present .*profiles\/a/);
  t.notRegex(stdout, /profiles\/default/);
});

test.serial('groups come from the name service, and outlast its failure', async (t) => {
  const desktop = desktopWith(t, {
    ...PROFILES,
    [LOW]: WITH_MAP,
    map: '[General]\ngroups=absent,Domain Users\n[Groups]\nabsent=b\nDomain Users = a',
  });
  // It stands for a directory that is not always there, and spells names in its own way.
  const getent = (script) => chmodSync(desktop.write('bin/getent', `#!/bin/sh\n${script}\n`), 0o755);
  const working = `case "$*" in *'Domain Users') echo 'domain users@school:*:${userInfo().gid}:';; *) exit 2;; esac`;
  desktop.env.PATH = `${desktop.path('bin')}:${desktop.env.PATH}`;

  getent('exit 1');
  await desktop.startDaemon();
  t.is(await desktop.call('getMatchSpecString'), 's\tdefault');
  t.regex((await desktop.properties()).Warnings[0], /map:2: cannot look up these groups \(getent failed/);
  getent(working);
  t.is((await desktop.signals.next())[0], 's\ta');
  t.deepEqual((await desktop.properties()).Warnings, []);

  getent('exec sleep 60');
  await desktop.call('reload');
  t.is(await desktop.call('getMatchSpecString'), 's\ta');
  t.regex((await desktop.properties()).Warnings[0], /no answer within 3 s/);
});
