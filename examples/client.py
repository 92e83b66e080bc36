#!/usr/bin/python3
"""Says whether each path is hidden. Needs python3-gi. Run: client.py PATH..."""
import sys

from gi.repository import Gio

NAME = "org.trinitydesktop.HiddenFiles1"
daemon = Gio.DBusProxy.new_for_bus_sync(
    Gio.BusType.SESSION, Gio.DBusProxyFlags.NONE, None, NAME, "/org/trinitydesktop/HiddenFiles1", NAME, None
)
answers, generation = daemon.areHidden("(as)", sys.argv[1:], timeout=2000)
for hidden in answers:
    print("hidden" if hidden else "shown")
