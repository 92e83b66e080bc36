// The row of one hidden item: it can be shown again, opened, and found in the file manager.
import type Adw from 'gi://Adw?version=1';
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';
import type Gtk from 'gi://Gtk?version=4.0';
import { ask, type Changer } from './command.js';
import type { Entry } from './protocol.js';
import { build, nameControl, plain, showMessage } from './templates.js';
import { _, describeOwner, fill, quoted } from './words.js';

const FILE_MANAGER = 'org.freedesktop.FileManager1';

interface Widgets {
  row: Adw.ActionRow;
  icon: Gtk.Image;
  show: Gtk.Button;
  more: Gtk.MenuButton;
}

function open(window: Gtk.Window, uri: string): void {
  Gio.AppInfo.launch_default_for_uri_async(
    uri,
    window.get_display().get_app_launch_context(),
    null,
    (_source, result) => {
      try {
        Gio.AppInfo.launch_default_for_uri_finish(result);
      } catch (error) {
        showMessage(window, _('That Did Not Work'), (error as Error).message);
      }
    },
  );
}

/** Where no file manager offers that on the bus, this opens the item's folder. */
function locate(window: Gtk.Window, uri: string): void {
  const bus = window.application?.get_dbus_connection();
  const openFolder = (): void => open(window, Gio.File.new_for_uri(uri).get_parent()!.get_uri());
  if (!bus) return openFolder();
  const args = new GLib.Variant('(ass)', [[uri], '']);
  bus.call(
    FILE_MANAGER,
    '/org/freedesktop/FileManager1',
    FILE_MANAGER,
    'ShowItems',
    args,
    null,
    Gio.DBusCallFlags.NONE,
    -1,
    null,
    (_bus, result) => {
      try {
        bus.call_finish(result);
      } catch {
        openFolder();
      }
    },
  );
}

/** A stale entry is a line of the folder's list whose item has gone. */
export function entryRow(
  { name, uri, isFolder, neighbour, isCompanion }: Entry,
  isStale: boolean,
  change: Changer,
): Gtk.Widget {
  const { row, icon, show, more } = build<Widgets>('entry-row');
  const because =
    neighbour === undefined
      ? ''
      : isCompanion
        ? describeOwner(neighbour)
        : fill(_('Next to %s'), quoted([neighbour]));
  row.set({ title: plain(name), subtitle: plain(because) });
  icon.icon_name = isFolder ? 'folder-symbolic' : 'text-x-generic-symbolic';
  if (isStale) show.label = _('Remove');
  nameControl(show, fill(isStale ? _('Remove %s') : _('Show %s'), quoted([name])));
  const done = fill(isStale ? _('%s is no longer on the list') : _('%s is shown again'), quoted([name]));
  show.connect('clicked', () => void change(ask('unhide', uri), done));

  more.visible = !isStale;
  nameControl(more, fill(_('More for %s'), quoted([name])));
  const actions = new Gio.SimpleActionGroup();
  for (const [actionName, activate] of Object.entries({ open, locate })) {
    const action = new Gio.SimpleAction({ name: actionName });
    action.connect('activate', () => activate(row.root as Gtk.Window, uri));
    actions.add_action(action);
  }
  row.insert_action_group('entry', actions);
  return row;
}
