// The window around the three pages. Each change is one request, after which all is read again.
import Adw from 'gi://Adw?version=1';
import Gio from 'gi://Gio';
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
  readonly #folder: FolderPage;
  readonly #programs: ProgramsPage;
  readonly #undo: Gio.SimpleAction;
  #state: State | undefined;
  #readings = 0;
  #toast: Adw.Toast | undefined;

  constructor(application: Adw.Application) {
    const { window, pages } = this.#ui;
    const change: Changer = (request, done) => this.#change(request, done);
    window.application = application;
    this.#folder = new FolderPage(window, change);
    this.#programs = new ProgramsPage(window, () => this.#read());
    this.#rules = new RulesPage(window, change, {
      folder: () => this.#folder.folder,
      setUp: () => {
        pages.visible_child_name = 'programs';
        void this.#programs.setUp();
      },
    });
    this.#ui.rules.child = this.#rules.widget;
    this.#ui.folder.child = this.#folder.widget;
    this.#ui.programs.child = this.#programs.widget;
    pages.connect('notify::visible-child-name', () => this.#readFolder());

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

  present(folder?: Gio.File): void {
    if (folder) {
      this.#folder.folder = folder;
      this.#ui.pages.visible_child_name = 'folder';
    }
    void this.#read().then(() => this.#ui.window.present());
  }

  #open(dialog: Gtk.Window): void {
    dialog.transient_for = this.#ui.window;
    dialog.present();
  }

  async #read(): Promise<void> {
    const reading = ++this.#readings;
    try {
      const state = await ask('state');
      if (reading !== this.#readings) return;
      this.#state = state;
      this.#undo.enabled = state.canUndo;
      this.#rules.show(state);
      this.#programs.show(state.parts);
      this.#readFolder();
    } catch (error) {
      showFailure(this.#ui.window, error);
    }
  }

  #readFolder(): void {
    if (this.#ui.pages.visible_child_name === 'folder') void this.#folder.read();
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
