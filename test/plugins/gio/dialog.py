"""Opens GTK 3's file dialog. Each line of its input is a folder, and names to wait for.

It prints the rows.
"""
import json
import sys

import gi

gi.require_version("Gtk", "3.0")
from gi.repository import GObject, Gtk  # noqa: E402


def descendants(widget):
    children = []
    if isinstance(widget, Gtk.Container):
        widget.forall(children.append)
    for child in children:
        yield child
        yield from descendants(child)


def rows(dialog):
    for widget in descendants(dialog):
        if isinstance(widget, Gtk.TreeView) and widget.get_mapped() and (model := widget.get_model()) is not None:
            types = [model.get_column_type(i) for i in range(model.get_n_columns())]
            yield from (row[types.index(GObject.TYPE_STRING)] for row in model)


dialog = Gtk.FileChooserDialog(action=Gtk.FileChooserAction.OPEN)
dialog.present()
for line in sys.stdin:
    folder, awaited = json.loads(line)
    dialog.set_current_folder(folder)
    while not set(awaited) <= set(rows(dialog)):
        Gtk.main_iteration()
    print(json.dumps(sorted(rows(dialog))), flush=True)
