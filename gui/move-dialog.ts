// The dialog of "Move or Rename with Hidden Files…". Closing it during a copy takes that copy back.
import type Adw from 'gi://Adw?version=1';
import Gio from 'gi://Gio';
import type Gtk from 'gi://Gtk?version=4.0';
import { ask, askAndFollow, Failure } from './command.js';
import type { Action, Selection } from './protocol.js';
import { build, chooseFolder, plain, showFailure, textRow } from './templates.js';
import { _, describeOwner, describeProblem, fill, ngettext, pathOfFolder, quoted } from './words.js';

const MAX_ROWS = 50;

interface Widgets extends Record<Action, Gtk.Button> {
  window: Adw.Window;
  notice: Gtk.Widget;
  problem: Gtk.Label;
  form: Gtk.Widget;
  name: Adw.EntryRow;
  folderRow: Adw.ActionRow;
  companions: Adw.PreferencesGroup;
  progress: Gtk.ProgressBar;
}

export class MoveDialog {
  readonly #ui = build<Widgets>('move-dialog');
  #selection!: Selection;
  #folder!: Gio.File;

  constructor(application: Adw.Application) {
    const ui = this.#ui;
    ui.window.application = application;
    for (const action of ['move', 'copy'] as const)
      ui[action].connect('clicked', () => void this.#transfer(action));
    ui.name.connect('entry-activated', () => void (ui.move.sensitive && this.#transfer('move')));
    ui.folderRow.connect('activated', () =>
      chooseFolder(ui.window, this.#folder, (folder) => {
        this.#folder = folder;
        this.#arrange();
      }),
    );
    ask('selection').then(
      (selection) => this.#load(selection),
      (error: unknown) => showFailure(ui.window, error).connect('response', () => ui.window.destroy()),
    );
  }

  #load(selection: Selection): void {
    const ui = this.#ui;
    const { folder, names, companions } = (this.#selection = selection);
    const count = companions.length;
    this.#folder = Gio.File.new_for_uri(folder);
    ui.name.set({ visible: names.length === 1, text: names[0] });
    ui.name.connect('changed', () => this.#arrange());
    ui.companions.title =
      count === 0
        ? _('No hidden item goes along')
        : fill(ngettext('%d hidden item goes along', '%d hidden items go along', count), count);
    if (count > MAX_ROWS) ui.companions.description = fill(_('Only the first %d are listed here.'), MAX_ROWS);
    for (const { name, owner, isShared } of companions.slice(0, MAX_ROWS))
      ui.companions.add(
        textRow(
          name,
          isShared
            ? fill(_('Belongs to %s and to an item that stays, so it is copied'), quoted([owner]))
            : describeOwner(owner),
        ),
      );
    this.#arrange();
    ui.window.present();
    (ui.name.visible ? ui.name : ui.folderRow).grab_focus();
    const ending = [...names[0]].lastIndexOf('.');
    ui.name.select_region(0, ending > 0 ? ending : -1);
  }

  /** Nothing if the user has not edited the name. The field shows a name that is not UTF-8 with escapes. */
  get #newName(): string | undefined {
    return this.#ui.name.text === this.#selection.names[0] ? undefined : this.#ui.name.text;
  }

  #arrange(): void {
    const ui = this.#ui;
    const isElsewhere = !this.#folder.equal(Gio.File.new_for_uri(this.#selection.folder));
    ui.folderRow.subtitle = plain(pathOfFolder(this.#folder));
    ui.move.sensitive = ui.copy.sensitive =
      this.#newName !== '' && (isElsewhere || this.#newName !== undefined);
    ui.form.sensitive = true;
    ui.notice.visible = ui.progress.visible = false;
  }

  async #transfer(action: Action): Promise<void> {
    const ui = this.#ui;
    // GTK warns if a field that has the focus becomes insensitive.
    ui.window.set_focus(null);
    ui.form.sensitive = ui.move.sensitive = ui.copy.sensitive = ui.notice.visible = false;
    try {
      await askAndFollow(
        (fraction) => ui.progress.set({ fraction, visible: true }),
        'transfer',
        action,
        this.#folder.get_uri(),
        this.#newName,
      );
      ui.window.destroy();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.#arrange();
      ui.problem.label = describeProblem(error.problem);
      ui.notice.visible = true;
      ui.name.grab_focus();
    }
  }
}
