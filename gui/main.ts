// gui/ is the window, for GJS and libadwaita. It holds no matching logic and writes no file: the command that starts it
// does all that (see protocol.d.ts). Its arguments are `settings [URI]`, `like`, `move`, or `message TEXT`.
import Gettext from 'gettext';
import Adw from 'gi://Adw?version=1';
import Gdk from 'gi://Gdk?version=4.0';
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';
import Gtk from 'gi://Gtk?version=4.0';
import System from 'system';
import { ask, listen } from './command.js';
import { LikeDialog } from './like-dialog.js';
import { MainWindow } from './main-window.js';
import { MoveDialog } from './move-dialog.js';
import { packagePath, showMessage } from './templates.js';
import { _, DOMAIN } from './words.js';

const ID = 'org.trinitydesktop.HiddenFiles';
const NO_DISPLAY_STATUS = 3;

const [mode, ...args] = System.programArgs;
// The command reads the state while GTK starts.
const firstState = mode === 'settings' ? ask('state') : undefined;

// libadwaita has this row from version 1.2 on.
if (!Adw.EntryRow) System.exit(1);
GLib.set_prgname(ID);
Gettext.bindtextdomain(DOMAIN, packagePath('dist/locale'));
if (!Gtk.init_check()) System.exit(NO_DISPLAY_STATUS);
GLib.set_application_name(_('Hidden Files'));
Gtk.IconTheme.get_for_display(Gdk.Display.get_default()!).add_search_path(packagePath('gui/icons'));
Gtk.Window.set_default_icon_name(ID);

// A second start of the settings hands its folder to the first window, and ends.
const flags = mode === 'settings' ? Gio.ApplicationFlags.HANDLES_OPEN : Gio.ApplicationFlags.NON_UNIQUE;
const application = new Adw.Application({ application_id: ID, flags });
let window: MainWindow | undefined;

function present(folder?: Gio.File): void {
  if (window) window.present(folder);
  else (window = new MainWindow(application)).present(folder, firstState);
}

application.connect('startup', listen);
application.connect('open', (_application, [folder]: Gio.File[]) => present(folder));
application.connect('activate', () => {
  if (mode === 'settings') present();
  else if (mode === 'like') new LikeDialog(application);
  else if (mode === 'move') new MoveDialog(application);
  else application.add_window(showMessage(null, _('That Did Not Work'), args[0]));
});
System.exit(application.run([ID, ...(mode === 'settings' ? args : [])]));
