// Loads the layouts of ui/, and has the few things that every page does with them.
import Adw from 'gi://Adw?version=1';
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';
import type GObject from 'gi://GObject';
import Gtk from 'gi://Gtk?version=4.0';
import { Failure } from './command.js';
import type { Example } from './protocol.js';
import { _, describeProblem, DOMAIN, pathOfFolder } from './words.js';

/** This file runs from dist/gui/. */
export const packagePath = (path: string): string =>
  Gio.File.new_for_uri(import.meta.url)
    .resolve_relative_path(`../../../${path}`)
    .get_path()!;

const texts = new Map<string, string>();

/** The objects of a template, by their ids. */
export function build<Ids extends object>(name: string): Ids {
  if (!texts.has(name))
    texts.set(name, new TextDecoder().decode(GLib.file_get_contents(packagePath(`gui/ui/${name}.ui`))[1]));
  const builder = new Gtk.Builder({ translation_domain: DOMAIN });
  builder.add_from_string(texts.get(name)!, -1);
  for (const object of builder.get_objects())
    if (object instanceof Gtk.Button && object.use_underline && object.label) nameByLabel(object);
  return new Proxy({} as Ids, { get: (_target, id: string) => builder.get_object<GObject.Object>(id) });
}

/** For the title or the subtitle of a row, which is markup. */
export const plain = (text: string): string => GLib.markup_escape_text(text, -1);

/** What a screen reader says for a control that has no label of its own. */
export function nameControl(widget: Gtk.Widget, name: string): void {
  widget.reset_relation(Gtk.AccessibleRelation.LABELLED_BY);
  widget.update_property([Gtk.AccessibleProperty.LABEL], [name] as never);
}

/** An underscore in a label marks the button's shortcut. GTK 4.8 would have a screen reader say the underscore. */
export const nameByLabel = (button: Gtk.Button): void => nameControl(button, button.label.replace('_', ''));

export const textRow = (title: string, subtitle = ''): Adw.ActionRow =>
  new Adw.ActionRow({ title: plain(title), subtitle: plain(subtitle) });

export const exampleRow = ({ name, folder }: Example): Adw.ActionRow =>
  Object.assign(textRow(name, pathOfFolder(Gio.File.new_for_uri(folder))), {
    title_lines: 1,
    subtitle_lines: 1,
  });

/** Makes the whole row a button, with an icon at its end. */
export function linkRow(row: Adw.ActionRow, icon: string, onActivated: () => void): Adw.ActionRow {
  row.add_suffix(new Gtk.Image({ icon_name: icon }));
  row.activatable = true;
  row.connect('activated', onActivated);
  return row;
}

/** A switch that reports only the user's changes. Gives the function that sets its position. */
export function followSwitch(
  toggle: Gtk.Switch,
  onToggled: (isOn: boolean) => unknown,
): (isOn: boolean) => void {
  let isSetting = false;
  toggle.connect('notify::active', () => void (isSetting || onToggled(toggle.active)));
  return (isOn) => {
    isSetting = true;
    // Setting a switch to the position that it has would cancel a click whose animation is still running.
    if (toggle.active !== isOn) toggle.active = isOn;
    isSetting = false;
  };
}

/** Rows that are replaced all at once, and only when their content changes, so that the focus stays where it is. */
export class Rows {
  readonly #holder: Adw.PreferencesGroup | Adw.ExpanderRow;
  #rows: Gtk.Widget[] = [];
  #content = '';

  constructor(holder: Adw.PreferencesGroup | Adw.ExpanderRow) {
    this.#holder = holder;
  }

  show<T>(items: readonly T[], rowOf: (item: T) => Gtk.Widget): void {
    const content = JSON.stringify(items);
    if (content === this.#content) return;
    this.#content = content;
    const focus = (this.#holder.root as Gtk.Window | null)?.get_focus();
    const focused = this.#rows.findIndex((row) => focus === row || focus?.is_ancestor(row));
    for (const row of this.#rows) this.#holder.remove(row);
    this.#rows = items.map(rowOf);
    for (const row of this.#rows) {
      if (this.#holder instanceof Adw.ExpanderRow) this.#holder.add_row(row);
      else this.#holder.add(row);
    }
    if (focused >= 0) (this.#rows[focused] ?? this.#rows.at(-1))?.grab_focus();
  }
}

export function showMessage(parent: Gtk.Window | null, heading: string, body: string): Adw.MessageDialog {
  const dialog = new Adw.MessageDialog({ heading, body, modal: true, title: heading });
  dialog.set_transient_for(parent);
  dialog.add_response('close', _('_Close'));
  dialog.default_response = 'close';
  dialog.present();
  return dialog;
}

export function showFailure(parent: Gtk.Window, error: unknown): Adw.MessageDialog {
  if (!(error instanceof Failure)) throw error;
  return showMessage(parent, _('That Did Not Work'), describeProblem(error.problem));
}

export function chooseFolder(
  parent: Gtk.Window,
  start: Gio.File,
  onChosen: (folder: Gio.File) => void,
): void {
  const { chooser } = build<{ chooser: Gtk.FileChooserDialog }>('folder-chooser');
  chooser.transient_for = parent;
  chooser.set_current_folder(start);
  chooser.connect('response', (_chooser, response: Gtk.ResponseType) => {
    const folder = chooser.get_file();
    if (response === Gtk.ResponseType.ACCEPT && folder?.is_native()) onChosen(folder);
    chooser.destroy();
  });
  chooser.present();
}
