"""Opens GTK 3's Save dialog on a folder. It prints the name in the field as it changes, and the file that is chosen."""
import sys

import gi

gi.require_version("Gtk", "3.0")
from gi.repository import GLib, Gtk  # noqa: E402

dialog = Gtk.FileChooserDialog(title="Save As", action=Gtk.FileChooserAction.SAVE)
dialog.add_button("Save", Gtk.ResponseType.OK)
dialog.set_default_response(Gtk.ResponseType.OK)
dialog.set_current_folder(sys.argv[1])
GLib.timeout_add(50, lambda: print("name", dialog.get_current_name(), flush=True) or True)
dialog.run()
print("chosen", dialog.get_filename(), flush=True)
