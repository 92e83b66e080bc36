// The life of the Debian packages on one machine, on which a user is logged in throughout.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ava from 'ava';
import { BUS_NAME, OBJECT_PATH } from '../../dist/bus/interface.js';
import { VERSION } from '../../dist/program/package-info.js';
import { Machine, quote } from './machine.js';
import { makePayload, NEXT_VERSION } from './payload.js';

const test = ava.serial;
const BUSES = ['user', 'system'];
const APT = 'DEBIAN_FRONTEND=noninteractive apt-get --yes --no-install-recommends';
const TARGET = `${BUS_NAME} ${OBJECT_PATH} ${BUS_NAME}`;
const RULES = '/home/ann/.trinity/share/config/kdeglobals';

const folder = mkdtempSync(join(tmpdir(), 'tde-vm-'));
let machine;

const asUser = (script) =>
  `runuser -u ann -- env -C /home/ann XDG_RUNTIME_DIR=/run/user/1000 bash -euo pipefail -c ${quote(script)}`;
const root = (script) => machine.run(script);
const user = (script) => machine.run(asUser(script));
/** For what happens in the background, or gives up sooner than an emulated machine can answer. */
const soon = (script) =>
  `for i in {1..60}; do if (${script}) &>/dev/null; then break; fi; sleep 1; done; ${script}`;

const query = (bus, name) => `busctl --${bus} --timeout=120 call ${TARGET} isHidden s ${name}`;
const isHidden = async (bus, name) => JSON.parse((await user(query(bus, name))).slice('b '.length));
const unit = (bus, property) => user(`systemctl --${bus} show --value -p ${property} tde-hiddend`);
/** Without starting it. */
const runningVersion = (bus) => user(`busctl --${bus} --auto-start=no get-property ${TARGET} Version`);
const daemons = () => root('grep -ls "daemon/bin[.]cjs" /proc/[0-9]*/cmdline || true');

ava.before(async () => {
  makePayload(join(folder, 'payload'));
  machine = await Machine.boot(folder, join(folder, 'payload'));
  await root('useradd --create-home --uid 1000 --groups systemd-journal ann; loginctl enable-linger ann');
  await root('systemctl start user@1000');
  await user('busctl --user list; mkdir listed; touch listed/{a.bak,b.txt}');
});

ava.after.always(() => {
  machine?.stop();
  rmSync(folder, { recursive: true });
});

test('after apt install, the next query starts each daemon under systemd', async (t) => {
  t.log(await root('systemctl --version | sed -n 1p; node --version'));
  await root(
    `mkdir /etc/trinity; printf '%s\\n' '[General]' 'globalHiddenFileSpec=w\\t*.sys' >/etc/trinity/kdeglobals`,
  );
  await root(`${APT} install /payload/first/*.deb`);
  t.is(await daemons(), '');
  for (const bus of BUSES) {
    t.deepEqual([await isHidden(bus, 'a.sys'), await isHidden(bus, '.a')], [true, false]);
    t.is(await unit(bus, 'ActiveState'), 'active');
  }
});

test('the journal calls both tde-hiddend', async (t) => {
  const journal = 'journalctl --identifier tde-hiddend --priority info..info --output cat';
  for (const bus of ['session', 'system'])
    t.regex(await root(soon(`${journal} | grep 'on the ${bus} bus'`)), /^ready on the/);
  t.is(await root('journalctl --quiet --identifier node'), '');
});

test("a user's rule reaches the command and GIO, and not the system daemon", async (t) => {
  await user("tde-hidden rules add '*.bak'");
  t.deepEqual([await isHidden('user', 'a.bak'), await isHidden('system', 'a.bak')], [true, false]);
  t.is(await user('tde-hidden check a.bak b.txt'), 'a.bak');
  t.is(await user(soon('test "$(gio list listed)" = b.txt && gio list listed')), 'b.txt');
  t.is(await user('TDE_HIDDEN_GIO_DISABLE=1 gio list listed | sort'), 'a.bak\nb.txt');
});

test("the desktops' packages pull in no desktop, and setup and undo work on top of them", async (t) => {
  t.is(
    await root("dpkg-query --show --showformat '${Package}\\n' | grep -E '^(libqt|libgtk|gjs)' || true"),
    '',
  );
  const { tde, qt, menus } = JSON.parse(await user('tde-hidden status --json'));
  t.deepEqual([tde.installed, qt.installed, menus.installed], [true, true, true]);
  t.regex(await user(soon('systemctl --user show-environment | grep QT_QPA')), /=tde-hidden$/);
  t.regex(await user('tde-hidden setup'), /^missing +The settings window\n.*gjs/m);
  await user('tde-hidden from-menu hide file:///home/ann/listed/b.txt');
  t.is(await user('tde-hidden hide --list'), '/home/ann/listed/b.txt');
  await user('tde-hidden undo; tde-hidden uninstall');
  t.is(await user('tde-hidden hide --list'), '');
  t.true(await isHidden('user', 'a.bak'));
});

test('the system daemon is confined, refuses changes, and still follows its files', async (t) => {
  const pid = await unit('system', 'MainPID');
  t.is(await root(`stat --format %U /proc/${pid}`), 'tde-hidden');
  t.is(await root(`ls -A /proc/${pid}/root/home`), '');
  t.regex(await root(`cat /proc/${pid}/status`), /^CapBnd:\t0+\nCapAmb.*\nNoNewPrivs:\t1\nSeccomp:\t2$/m);
  t.regex((await machine.attempt(`busctl call ${TARGET} reload`)).output, /Access denied|read-only/i);
  await root("sed -i 's/sys$/sys\\\\tw\\\\t*.adm/' /etc/trinity/kdeglobals");
  t.is(await user(soon(`${query('system', 'a.adm')} | grep true`)), 'b true');
});

test('each daemon outlives a reload, and comes back after a kill', async (t) => {
  for (const [bus, owner] of [
    ['user', user],
    ['system', root],
  ]) {
    const pid = await unit(bus, 'MainPID');
    await owner(`systemctl --${bus} reload tde-hiddend`);
    t.true(await isHidden(bus, 'a.sys'));
    t.is(await unit(bus, 'MainPID'), pid);
    await root(`kill -KILL ${pid}`);
    await user(soon(`busctl --${bus} --auto-start=no get-property ${TARGET} Version`));
    t.is(await unit(bus, 'NRestarts'), '1');
  }
});

test("the session hook hands TDE's variables to a daemon that is running already", async (t) => {
  await user(`mkdir -p other/share/config; sed 's/bak/other/' ${RULES} >other/share/config/kdeglobals`);
  t.false(await isHidden('user', 'a.other'));
  const login = (variables) => user(`${variables} sh -c '. /opt/trinity/env/tde-hidden-files.sh'`);
  await login('TDEHOME=/home/ann/other TDE_KIOSK_NO_PROFILES=1');
  t.is(await user(soon(`${query('user', 'a.other')} | grep true`)), 'b true');
  t.regex(
    await root(`tr '\\0' '\\n' </proc/${await unit('user', 'MainPID')}/environ`),
    /^TDE_KIOSK_NO_PROFILES=1$/m,
  );
  await login('');
  t.is(await user(soon(`${query('user', 'a.bak')} | grep true`)), 'b true');
});

test('an upgrade replaces both running daemons', async (t) => {
  for (const bus of BUSES) t.is(await runningVersion(bus), `s "${VERSION}"`);
  await root(`${APT} install /payload/next/*.deb`);
  for (const bus of BUSES) t.is(await runningVersion(bus), `s "${NEXT_VERSION}"`);
  t.true(await isHidden('user', 'a.bak'));
});

test('the programs go on working with a new Node', async (t) => {
  await root('dpkg --install /payload/node/*.deb');
  t.regex(await root(asUser('tde-hidden check a.bak')), /^a\.bak$/m);
});

test('removal stops both daemons, and leaves the rules and nothing else', async (t) => {
  const rules = await root(`cat ${RULES} /etc/trinity/kdeglobals`);
  t.not(await daemons(), '');
  t.notRegex(await root(`${APT} purge tde-hidden-files`), /warning/i);
  for (const bus of BUSES) {
    t.regex((await machine.attempt(asUser(query(bus, 'a')))).output, /not provided by any|not activatable/);
    t.deepEqual([await unit(bus, 'LoadState'), await unit(bus, 'ActiveState')], ['not-found', 'inactive']);
  }
  t.is(await daemons(), '');
  t.is(await root(`cat ${RULES} /etc/trinity/kdeglobals`), rules);
  t.is(await root("find /usr /etc -name '*tde-hidden*' -o -name '*HiddenFiles*'"), '');
  t.is(await user('gio list listed | sort'), 'a.bak\nb.txt');
});

test('with no package, install and uninstall leave nothing more to do', async (t) => {
  for (const [bus, owner, option] of [
    ['user', user, ''],
    ['system', root, '--system'],
  ]) {
    const command = (verb) => owner(`/srv/unpacked/usr/bin/tde-hidden ${verb} ${option}`);
    t.notRegex(await command('install'), /warning/i);
    t.true(await isHidden(bus, 'a.sys'));
    const pid = await unit(bus, 'MainPID');
    t.notRegex(await command('install'), /warning/i);
    t.false(['0', pid].includes(await unit(bus, 'MainPID')));
    t.notRegex(await command('uninstall'), /warning/i);
    t.is(await unit(bus, 'LoadState'), 'not-found');
    t.is(await daemons(), '');
  }
});

test('where no systemd runs, the bus starts the system daemon, and an upgrade and removal end it', async (t) => {
  // With an empty /run and a bus of its own, the machine looks like one with another init.
  const script = `mount -t tmpfs none /run; mkdir /run/dbus
    trap "kill $(dbus-daemon --system --fork --nopidfile --print-pid)" EXIT
    version() { busctl --timeout=120 get-property ${TARGET} Version; }
    dpkg --install /payload/first/tde-hidden-files_*.deb >/dev/null; version
    dpkg --install /payload/next/tde-hidden-files_*.deb >/dev/null; version
    dpkg --remove tde-hidden-files >/dev/null
    dbus-send --system --print-reply=literal --dest=org.freedesktop.DBus / \
      org.freedesktop.DBus.NameHasOwner string:${BUS_NAME}`;
  const output = await root(`unshare --mount bash -euc ${quote(script)}`);
  t.deepEqual(output.split(/\s*\n\s*/), [`s "${VERSION}"`, `s "${NEXT_VERSION}"`, 'boolean false']);
});
