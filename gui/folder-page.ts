// The page "This Folder": all that is hidden in one folder, grouped by the reason. Only an unfolded group has rows.
import Adw from 'gi://Adw?version=1';
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';
import type Gtk from 'gi://Gtk?version=4.0';
import { ask, Failure, type Changer } from './command.js';
import { entryRow } from './entry-row.js';
import type { Entry, Folder, Why } from './protocol.js';
import { build, chooseFolder, linkRow, plain, Rows, textRow } from './templates.js';
import {
  _,
  describeItems,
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
/** A group gets this many rows at a time. With no more entries than this in all, the groups start unfolded. */
const ROWS_AT_ONCE = 30;
const MAX_GROUPS = 100;

interface Widgets extends Record<'summary' | 'groups' | 'statusGroup', Adw.PreferencesGroup> {
  page: Gtk.Widget;
  heading: Adw.ActionRow;
  choose: Gtk.Button;
  hideRow: Adw.ActionRow;
  hide: Gtk.Button;
  filter: Gtk.SearchEntry;
  status: Adw.StatusPage;
}

/** The entries that are hidden for one reason. */
class Group {
  readonly row: Adw.ExpanderRow;
  readonly #rows: Rows;
  readonly #rowOf: (entry: Entry) => Gtk.Widget;
  #entries: readonly Entry[] = [];
  #most = ROWS_AT_ONCE;

  constructor(why: Why, expanded: boolean, change: Changer) {
    this.row = new Adw.ExpanderRow({ title: plain(describeWhy(why)), expanded });
    this.#rows = new Rows(this.row);
    this.#rowOf = (entry) => entryRow(entry, why.kind === 'stale', change);
    this.row.connect('notify::expanded', () => this.show(this.#entries));
  }

  show(entries: readonly Entry[]): void {
    this.#entries = entries;
    this.row.subtitle = describeItems(entries.length);
    const listed = [...entries.slice(0, this.#most), ...(entries.length > this.#most ? [undefined] : [])];
    if (this.row.expanded) this.#rows.show(listed, (entry) => (entry ? this.#rowOf(entry) : this.#moreRow()));
  }

  #moreRow(): Gtk.Widget {
    return linkRow(textRow(_('List More')), 'go-down-symbolic', () => {
      this.#most += ROWS_AT_ONCE;
      this.show(this.#entries);
    });
  }
}

export class FolderPage {
  readonly #ui = build<Widgets>('folder-page');
  readonly #change: Changer;
  readonly #groups = new Map<string, Group>();
  #folder = Gio.File.new_for_path(GLib.get_home_dir());
  #monitor: Gio.FileMonitor | undefined;
  #content: Folder | undefined;
  #readings = 0;

  constructor(window: Gtk.Window, change: Changer) {
    const { choose, hide, filter } = this.#ui;
    this.#change = change;
    filter.connect('search-changed', () => this.#showContent());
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
    this.#monitor = this.#content = undefined;
    this.#ui.filter.text = '';
    this.#keepGroups([]);
  }

  async read(): Promise<void> {
    const { heading, hideRow, summary } = this.#ui;
    const reading = ++this.#readings;
    heading.set({ title: plain(nameOfFolder(this.#folder)), subtitle: plain(pathOfFolder(this.#folder)) });
    hideRow.visible = this.#folder.has_parent(null) && pathOfFolder(this.#folder) !== '~';
    try {
      const content = await ask('folder', this.#folder.get_uri());
      if (reading !== this.#readings) return;
      this.#monitor ??= this.#watch();
      this.#content = content;
      this.#showContent();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      if (reading !== this.#readings) return;
      this.#content = undefined;
      summary.visible = false;
      this.#showStatus('dialog-warning-symbolic', _('That Did Not Work'), describeProblem(error.problem));
    }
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

  #showContent(): void {
    if (!this.#content) return;
    const { summary, filter, groups, statusGroup } = this.#ui;
    const all = this.#content.groups;
    const count = all.reduce((sum, { why, entries }) => sum + (why.kind === 'stale' ? 0 : entries.length), 0);
    const title = fill(
      ngettext('%d of %d items is hidden', '%d of %d items are hidden', count),
      count,
      this.#content.entries,
    );
    summary.set({ title, visible: all.length > 0 });
    const text = filter.text.toLowerCase();
    const found = all
      .map(({ why, entries }) => ({
        why,
        key: JSON.stringify(why),
        entries: entries.filter(({ name }) => name.toLowerCase().includes(text)),
      }))
      .filter(({ entries }) => entries.length > 0)
      .slice(0, MAX_GROUPS);
    const isFew = found.length === 1 || found.flatMap(({ entries }) => entries).length <= ROWS_AT_ONCE;
    this.#keepGroups(found.map(({ key }) => key));
    for (const { why, key, entries } of found) {
      let group = this.#groups.get(key);
      if (!group) {
        group = new Group(why, isFew, this.#change);
        this.#groups.set(key, group);
        groups.add(group.row);
      }
      group.show(entries);
      if (text !== '' && isFew) group.row.expanded = true;
    }
    groups.visible = true;
    statusGroup.visible = false;
    if (all.length === 0)
      this.#showStatus(
        'view-reveal-symbolic',
        _('Nothing Is Hidden Here'),
        _('Your file manager shows everything in this folder.'),
      );
    else if (found.length === 0)
      this.#showStatus('edit-find-symbolic', _('No Hidden Item Has This Name'), '');
  }

  #keepGroups(keys: readonly string[]): void {
    for (const [key, { row }] of this.#groups)
      if (!keys.includes(key) && this.#groups.delete(key)) this.#ui.groups.remove(row);
  }

  #showStatus(icon: string, title: string, description: string): void {
    this.#ui.status.set({ icon_name: icon, title, description: plain(description) });
    this.#ui.groups.visible = false;
    this.#ui.statusGroup.visible = true;
  }
}
