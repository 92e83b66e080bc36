// gui/ is the settings window, for GJS and GTK 4. It holds no matching logic and writes no file: it runs the command.
// Its arguments are Node, the command's script and, to show only that, a message.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';
import Gtk from 'gi://Gtk?version=4.0';
import System from 'system';
import { SettingsWindow, TITLE } from './settings-window.js';

const NO_DISPLAY_STATUS = 3;

/** GTK 4 by itself does not follow GNOME's choice of a dark style. */
function followDarkStyle(): void {
  const schema = Gio.SettingsSchemaSource.get_default()?.lookup('org.gnome.desktop.interface', true);
  if (
    schema?.has_key('color-scheme') &&
    new Gio.Settings({ settings_schema: schema }).get_string('color-scheme') === 'prefer-dark'
  )
    Gtk.Settings.get_default()!.gtk_application_prefer_dark_theme = true;
}

function messageWindow(text: string): Gtk.Window {
  const dialog = new Gtk.MessageDialog({ title: TITLE, text, buttons: Gtk.ButtonsType.CLOSE, visible: true });
  dialog.connect('response', () => dialog.destroy());
  return dialog;
}

GLib.set_prgname('tde-hidden-settings');
GLib.set_application_name(TITLE);
if (!Gtk.init_check()) System.exit(NO_DISPLAY_STATUS);
followDarkStyle();
const message = System.programArgs.at(2);
const window = message === undefined ? new SettingsWindow().window : messageWindow(message);
window.connect('unrealize', () => System.exit(0));
new GLib.MainLoop(null, false).run();
