// The few shapes that the window is made of. No label here takes markup, so a name or a pattern is always text.
import Gtk from 'gi://Gtk?version=4.0';
import Pango from 'gi://Pango';

const GAP = 12;
/** More would make a list slow to build. */
const ROWS_AT_ONCE = 100;

export const text = (label: string, ...styles: string[]): Gtk.Label =>
  new Gtk.Label({
    label,
    xalign: 0,
    hexpand: true,
    wrap: true,
    wrap_mode: Pango.WrapMode.WORD_CHAR,
    max_width_chars: 40,
    css_classes: styles,
  });

/** A message of the command's, without what only a terminal has a use for: a caret under a fault, and a shell's quotes. */
export function say(label: Gtk.Label, message: string): void {
  label.set_text(
    message
      .replace(/\n.*\n *\^$/gm, '')
      .replace(/^( +)tde-hidden rules add (?:([^'\n]*)'([^'\n]*)'$)?/gm, '$1$2$3')
      .replace('Leave out --regex', 'Choose that kind'),
  );
  label.visible = message !== '';
}

/** For a screen reader. */
export function named<W extends Gtk.Widget>(widget: W, name: string): W {
  widget.reset_relation(Gtk.AccessibleRelation.LABELLED_BY);
  widget.update_property([Gtk.AccessibleProperty.LABEL], [name]);
  return widget;
}

/** An underscore in a label marks its key. GTK 4.8 would have it read out. */
export const withoutKey = (label: string): string => label.replace('_', '');

export const checkButton = (label: string): Gtk.CheckButton =>
  named(new Gtk.CheckButton({ label, use_underline: true }), withoutKey(label));

export function button(label: string, onClick: () => void, ...styles: string[]): Gtk.Button {
  const made = new Gtk.Button({ label, use_underline: true, valign: Gtk.Align.CENTER });
  for (const style of styles) made.add_css_class(style);
  made.connect('clicked', onClick);
  return named(made, withoutKey(label));
}

function box(orientation: Gtk.Orientation, children: readonly Gtk.Widget[]): Gtk.Box {
  const made = new Gtk.Box({ orientation, spacing: GAP / 2 + 2 });
  for (const child of children) made.append(child);
  return made;
}

export const row = (...children: Gtk.Widget[]): Gtk.Box => box(Gtk.Orientation.HORIZONTAL, children);
export const column = (...children: Gtk.Widget[]): Gtk.Box => box(Gtk.Orientation.VERTICAL, children);

export const padded = <W extends Gtk.Widget>(widget: W, down = GAP): W =>
  Object.assign(widget, { margin_start: GAP, margin_end: GAP, margin_top: down, margin_bottom: down });

export const scrolled = (child: Gtk.Widget): Gtk.ScrolledWindow =>
  new Gtk.ScrolledWindow({
    child: new Gtk.Viewport({ child, scroll_to_focus: true }),
    vexpand: true,
    has_frame: true,
    hscrollbar_policy: Gtk.PolicyType.NEVER,
  });

export class List {
  readonly #box = new Gtk.ListBox({ selection_mode: Gtk.SelectionMode.NONE, show_separators: true });
  readonly widget = scrolled(this.#box);
  #shown = '';
  #most = ROWS_AT_ONCE;

  constructor(name: string, whenEmpty: string) {
    named(this.#box, name).set_placeholder(padded(text(whenEmpty, 'dim-label')));
  }

  /** It is left alone, with its focus and its place, if the items are the same. */
  show<T>(items: readonly T[], partsOf: (item: T) => Gtk.Widget[]): void {
    const content = JSON.stringify([this.#most, items]);
    if (content === this.#shown) return;
    this.#shown = content;
    const focused = (this.#box.get_focus_child() as Gtk.ListBoxRow | null)?.get_index();
    for (let old; (old = this.#box.get_row_at_index(0));) this.#box.remove(old);
    const rows = items.slice(0, this.#most).map(partsOf);
    const showMore = (): void => ((this.#most += ROWS_AT_ONCE), this.show(items, partsOf));
    if (items.length > rows.length)
      rows.push([text(`And ${items.length - rows.length} more`, 'dim-label'), button('Show More', showMore)]);
    for (const parts of rows)
      this.#box.append(new Gtk.ListBoxRow({ child: padded(row(...parts), GAP / 2), activatable: false }));
    if (focused !== undefined) this.#box.get_row_at_index(Math.min(focused, rows.length - 1))?.grab_focus();
  }
}
