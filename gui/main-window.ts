// The window around the three pages. Each change is one request, after which all is read again.
import Adw from 'gi://Adw?version=1';
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';
import type Gtk from 'gi://Gtk?version=4.0';
import { ask, onChange, type Changer } from './command.js';
import { FolderPage } from './folder-page.js';
import { ProgramsPage } from './programs-page.js';
import type { Changed, State } from './protocol.js';
import { RulesPage } from './rules-page.js';
import { build, plain, showFailure } from './templates.js';
import { _ } from './words.js';

const PAUSE_MS = 50;

interface Widgets {
  window: Adw.ApplicationWindow;
  toasts: Adw.ToastOverlay;
  pages: Adw.ViewStack;
  rules: Adw.Bin;
  folder: Adw.Bin;
  programs: Adw.Bin;
}

export class MainWindow {
  readonly #ui = build<Widgets>('window');
  readonly #rules: RulesPage;
  /** These two pages are built when they are first shown. */
  #folder: FolderPage | undefined;
  #programs: ProgramsPage | undefined;
  readonly #undo: Gio.SimpleAction;
  #state: State | undefined;
  #readings = 0;
  #toast: Adw.Toast | undefined;
  readonly #changer: Changer = (request, done) => this.#change(request, done);

  constructor(application: Adw.Application) {
    const { window, pages } = this.#ui;
    window.application = application;
    this.#rules = new RulesPage(window, this.#changer, {
      folder: () => this.#folder?.folder ?? Gio.File.new_for_path(GLib.get_home_dir()),
      showFolder: (folder) => this.#showFolder(folder),
      setUp: () => {
        pages.visible_child_name = 'programs';
        void this.#programs!.setUp();
      },
    });
    this.#ui.rules.child = this.#rules.widget;
    pages.connect('notify::visible-child-name', () => this.#showPage());

    const addAction = (name: string, keys: string[], activate: () => void): Gio.SimpleAction => {
      const action = new Gio.SimpleAction({ name });
      action.connect('activate', activate);
      window.add_action(action);
      application.set_accels_for_action(`win.${name}`, keys);
      return action;
    };
    this.#undo = addAction('undo', ['<Control>z'], () => void this.#takeBack(undefined));
    addAction('add', ['<Control>n'], () => this.#rules.edit());
    addAction('help', ['F1'], () => this.#open(build<{ help: Adw.Window }>('help').help));
    addAction('about', [], () =>
      this.#open(
        Object.assign(build<{ about: Adw.AboutWindow }>('about').about, {
          version: this.#state?.version ?? '',
        }),
      ),
    );
    addAction('close', ['<Control>w', '<Control>q'], () => window.close());
    ['rules', 'folder', 'programs'].forEach((page, i) =>
      addAction(page, [`<Alt>${i + 1}`], () => (pages.visible_child_name = page)),
    );

    let timer: unknown;
    onChange(() => {
      timer ??= setTimeout(() => {
        timer = undefined;
        void this.#read();
      }, PAUSE_MS);
    });
    // Or the toast would call back while GJS is ending.
    window.connect('close-request', () => this.#toast?.dismiss());
    window.connect('notify::is-active', () => void (window.is_active && this.#state && this.#read()));
  }

  /** `state` is a request that is under way already. */
  present(folder?: Gio.File, state?: Promise<State>): void {
    if (folder) this.#showFolder(folder);
    void this.#read(state).then(() => this.#ui.window.present());
  }

  #showFolder(folder: Gio.File): void {
    (this.#folder ??= new FolderPage(this.#ui.window, this.#changer)).folder = folder;
    this.#ui.pages.visible_child_name = 'folder';
  }

  #open(dialog: Gtk.Window): void {
    dialog.transient_for = this.#ui.window;
    dialog.present();
  }

  async #read(request = ask('state')): Promise<void> {
    const reading = ++this.#readings;
    try {
      const state = await request;
      if (reading !== this.#readings) return;
      this.#state = state;
      this.#undo.enabled = state.canUndo;
      this.#rules.show(state);
      this.#showPage();
    } catch (error) {
      showFailure(this.#ui.window, error);
    }
  }

  #showPage(): void {
    const { window, pages, folder, programs } = this.#ui;
    if (pages.visible_child_name === 'folder') {
      folder.child = (this.#folder ??= new FolderPage(window, this.#changer)).widget;
      void this.#folder.read();
    } else if (pages.visible_child_name === 'programs') {
      programs.child = (this.#programs ??= new ProgramsPage(window, () => this.#read())).widget;
      this.#programs.show(this.#state?.parts ?? []);
    }
  }

  async #change(request: Promise<Changed | void>, done: string): Promise<void> {
    try {
      const id = await request;
      const toast = this.#tell(done);
      if (id) toast.button_label = _('Undo');
      toast.connect('button-clicked', () => void this.#takeBack(id ?? undefined));
    } catch (error) {
      showFailure(this.#ui.window, error);
    }
    await this.#read();
  }

  #takeBack(id: Changed): Promise<void> {
    return this.#change(ask('undo', id), _('The change has been taken back'));
  }

  #tell(text: string): Adw.Toast {
    this.#toast?.dismiss();
    const toast = (this.#toast = new Adw.Toast({ title: plain(text), timeout: 8 }));
    toast.connect('dismissed', () => void (this.#toast === toast && (this.#toast = undefined)));
    this.#ui.toasts.add_toast(toast);
    return toast;
  }
}
