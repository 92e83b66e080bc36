// The page "This Folder": all that is hidden in one folder, and why. Only the rows in view have widgets.
import type Adw from 'gi://Adw?version=1';
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';
import Gtk from 'gi://Gtk?version=4.0';
import { ask, Failure, type Changer } from './command.js';
import type { Folder } from './protocol.js';
import { build, chooseFolder, nameControl, plain } from './templates.js';
import {
  _,
  describeProblem,
  describeWhy,
  fill,
  nameOfFolder,
  ngettext,
  pathOfFolder,
  quoted,
} from './words.js';

/** A build can change a folder thousands of times a second. */
const PAUSE_MS = 1000;

interface Widgets {
  page: Gtk.Widget;
  heading: Adw.ActionRow;
  choose: Gtk.Button;
  hide: Gtk.Button;
  summary: Gtk.Label;
  content: Gtk.Stack;
  list: Gtk.ListView;
  status: Adw.StatusPage;
}

interface Row {
  row: Gtk.Box;
  icon: Gtk.Image;
  name: Gtk.Label;
  why: Gtk.Label;
  show: Gtk.Button;
}

export class FolderPage {
  readonly #ui = build<Widgets>('folder-page');
  readonly #change: Changer;
  /** The list's items are empty. A row finds its entry by its position. */
  readonly #model = new Gtk.StringList();
  #folder = Gio.File.new_for_path(GLib.get_home_dir());
  #monitor: Gio.FileMonitor | undefined;
  #content: Folder = { entries: 0, hidden: [], reasons: [] };
  #readings = 0;

  constructor(window: Gtk.Window, change: Changer) {
    const { list, choose, hide } = this.#ui;
    this.#change = change;
    const rows = new Map<Gtk.Widget, Row>();
    const factory = new Gtk.SignalListItemFactory();
    factory.connect('setup', (_factory, item: Gtk.ListItem) => {
      const { row, icon, name, why, show } = build<Row>('entry-row');
      show.connect('clicked', () => this.#show(item.position));
      rows.set(row, { row, icon, name, why, show });
      item.child = row;
    });
    factory.connect('bind', (_factory, item: Gtk.ListItem) =>
      this.#fill(rows.get(item.child)!, item.position),
    );
    list.set({ factory, model: new Gtk.NoSelection({ model: this.#model }) });
    choose.connect('clicked', () =>
      chooseFolder(window, this.#folder, (folder) => {
        this.folder = folder;
        void this.read();
      }),
    );
    hide.connect(
      'clicked',
      () =>
        void change(
          ask('hide', this.#folder.get_uri()),
          fill(_('%s is now hidden'), quoted([nameOfFolder(this.#folder)])),
        ),
    );
  }

  get widget(): Gtk.Widget {
    return this.#ui.page;
  }

  get folder(): Gio.File {
    return this.#folder;
  }

  set folder(folder: Gio.File) {
    this.#folder = folder;
    this.#monitor?.cancel();
    this.#monitor = undefined;
    this.#setContent({ entries: 0, hidden: [], reasons: [] });
  }

  async read(): Promise<void> {
    const { heading, summary, content, status, hide } = this.#ui;
    const reading = ++this.#readings;
    heading.set({ title: plain(nameOfFolder(this.#folder)), subtitle: plain(pathOfFolder(this.#folder)) });
    hide.visible = this.#folder.has_parent(null) && pathOfFolder(this.#folder) !== '~';
    try {
      const folder = await ask('folder', this.#folder.get_uri());
      if (reading !== this.#readings) return;
      this.#monitor ??= this.#watch();
      const count = folder.hidden.length;
      summary.label = fill(
        ngettext('%d of %d items is hidden', '%d of %d items are hidden', count),
        count,
        folder.entries,
      );
      status.set({
        icon_name: 'view-reveal-symbolic',
        title: _('Nothing Is Hidden Here'),
        description: _('Your file manager shows everything in this folder.'),
      });
      this.#setContent(folder);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      status.set({
        icon_name: 'dialog-warning-symbolic',
        title: _('That Did Not Work'),
        description: plain(describeProblem(error.problem)),
      });
      this.#setContent({ entries: 0, hidden: [], reasons: [] });
    }
    content.visible_child_name = this.#content.hidden.length > 0 ? 'list' : 'status';
  }

  #watch(): Gio.FileMonitor {
    const monitor = this.#folder.monitor_directory(Gio.FileMonitorFlags.NONE, null);
    let timer: unknown;
    monitor.connect('changed', (_monitor, _file, _other, event) => {
      if (event !== Gio.FileMonitorEvent.CREATED && event !== Gio.FileMonitorEvent.DELETED) return;
      timer ??= setTimeout(() => {
        timer = undefined;
        if (this.#ui.page.get_mapped()) void this.read();
      }, PAUSE_MS);
    });
    return monitor;
  }

  /** Replaces only the rows between the first and the last difference, so that the list stays where it is. */
  #setContent(content: Folder): void {
    const [old, now] = [this.#content, content].map(({ hidden, reasons }) => {
      const texts = reasons.map((why) => JSON.stringify(why));
      return hidden.map(({ uri, why }) => uri + texts[why]);
    });
    const shorter = Math.min(old.length, now.length);
    let head = 0;
    let tail = 0;
    while (head < shorter && old[head] === now[head]) head++;
    while (head + tail < shorter && old.at(-1 - tail) === now.at(-1 - tail)) tail++;
    this.#content = content;
    this.#model.splice(head, old.length - head - tail, new Array<string>(now.length - head - tail).fill(''));
  }

  #fill({ icon, name, why, show }: Row, position: number): void {
    const entry = this.#content.hidden[position];
    icon.icon_name = entry.isFolder ? 'folder-symbolic' : 'text-x-generic-symbolic';
    name.label = entry.name;
    why.label = describeWhy(this.#content.reasons[entry.why]);
    nameControl(show, fill(_('Show %s'), quoted([entry.name])));
  }

  #show(position: number): void {
    const { name, uri } = this.#content.hidden[position];
    void this.#change(ask('unhide', uri), fill(_('%s is shown again'), quoted([name])));
  }
}
