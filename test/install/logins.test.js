// Which file a login reads, and what is said when a login has not loaded the plugins.
import { existsSync, utimesSync } from 'node:fs';
import { relative } from 'node:path';
import test from 'ava';
import { MODULE_FILE } from '../../dist/install/desktops/gio.js';
import { loginFile } from '../../dist/install/logins.js';
import { Desktop } from '../support/desktop.js';
import { needs } from '../support/needs.js';

for (const [distribution, XDG_CURRENT_DESKTOP, more, expected] of [
  ['debian', 'ubuntu:GNOME', {}, undefined],
  ['debian', 'XFCE', {}, ['.xsessionrc', true]],
  ['debian', 'Budgie:GNOME', {}, ['.xsessionrc', true]],
  ['debian', 'sway', { SHELL: '/bin/bash' }, ['.bash_login', false]],
  ['debian', 'XFCE', { XDG_SESSION_TYPE: 'wayland', SHELL: '/bin/zsh' }, ['.zprofile', false]],
  ['fedora', 'MATE', { SHELL: '/bin/fish' }, ['.profile', true]],
  ['opensuse suse', 'XFCE', { SHELL: '/bin/bash' }, ['.bash_login', false]],
  ['debian', '', { TDE_FULL_SESSION: 'true' }, undefined],
  ['arch', 'i3', {}, ['.xprofile', false]],
])
  test(`${XDG_CURRENT_DESKTOP || 'an older Trinity'} on ${distribution} reads ${expected?.[0] ?? 'our own hooks'}`, (t) => {
    const desktop = new Desktop(t);
    desktop.write('system/etc/os-release', `ID="${distribution}"\n`);
    desktop.write('home/.bash_login');
    const file = loginFile({ ...desktop.env, XDG_CURRENT_DESKTOP, ...more });
    t.deepEqual(file && [relative(desktop.home, file.path), file.isSure], expected);
  });

test('status tells a login that is still to come from one that missed the plugin', async (t) => {
  const desktop = new Desktop(t);
  desktop.write(`home/.local/share/tde-hidden-files/gio/${MODULE_FILE}`);
  const env = { WAYLAND_DISPLAY: desktop.write('socket') };
  const statusAfterLoginAt = async (seconds) => {
    utimesSync(env.WAYLAND_DISPLAY, seconds, seconds);
    return (await desktop.cli(['status'], { env })).stdout;
  };
  t.regex(await statusAfterLoginAt(1), /GIO module:.*Log in again/);
  t.regex(await statusAfterLoginAt(Date.now() / 1000 + 60), /GIO module: .*you have logged in since/);
});

needs('libglib2.0-bin', 'gir1.2-gtk-3.0')("status says when GTK's dialogs show hidden files", async (t) => {
  const desktop = new Desktop(t);
  desktop.env.GSETTINGS_BACKEND = 'keyfile';
  t.notRegex((await desktop.cli(['status'])).stdout, /show hidden files/i);
  await desktop.run('gsettings', ['set', 'org.gtk.Settings.FileChooser', 'show-hidden', 'true']);
  t.regex((await desktop.cli(['status'])).stdout, /show hidden files/i);
});

needs('ranger')("--terminal replaces a copy of ranger's plugin that was made by hand", async (t) => {
  const desktop = new Desktop(t);
  const plugin = desktop.write('home/.config/ranger/plugins/tde_hidden.py', '# an older copy\n');
  await desktop.cli(['install', '--terminal']);
  t.regex(desktop.read(plugin), /hook_init/);
  await desktop.cli(['uninstall', '--terminal']);
  t.false(existsSync(plugin));
});
