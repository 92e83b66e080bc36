"""A notification service that prints each notification as JSON, and presses its button on a line of input."""
import json
import sys

from gi.repository import Gio, GLib

NAME = "org.freedesktop.Notifications"
PATH = "/org/freedesktop/Notifications"
ARGUMENTS = "".join('<arg type="%s"/>' % kind for kind in ["s", "u", "s", "s", "s", "as", "a{sv}", "i"])
XML = f"""<node><interface name="{NAME}">
<method name="Notify">{ARGUMENTS}<arg type="u" direction="out"/></method></interface></node>"""
bus = Gio.bus_get_sync(Gio.BusType.SESSION, None)


def on_call(_bus, _sender, _path, _interface, _method, args, invocation):
    invocation.return_value(GLib.Variant("(u)", (7,)))
    print(json.dumps({"summary": args[3], "body": args[4], "actions": args[5]}), flush=True)


def on_input(*_):
    bus.emit_signal(None, PATH, NAME, "ActionInvoked", GLib.Variant("(us)", (7, sys.stdin.readline().strip())))


bus.register_object(PATH, Gio.DBusNodeInfo.new_for_xml(XML).interfaces[0], on_call)
Gio.bus_own_name_on_connection(bus, NAME, 0, lambda *_: print("ready", flush=True))
GLib.io_add_watch(sys.stdin, GLib.PRIORITY_DEFAULT, GLib.IO_IN, on_input)
GLib.MainLoop().run()
