"""Makes ranger hide what tde-hiddend says is hidden, and follow changes of the rules.

Written by "tde-hidden install", which overwrites any edit. It needs python3-gi.
While the daemon cannot be reached, ranger's own hidden_filter applies.
"""
import os
import signal
import threading
import time
from typing import Any, Callable, Iterator, List, Optional, Set

import ranger.api
from gi.repository import Gio, GLib
from ranger.container.directory import Directory
from ranger.container.fsobject import FileSystemObject
from ranger.gui.ui import UI

NAME = "org.trinitydesktop.HiddenFiles1"
OBJECT = "/org/trinitydesktop/HiddenFiles1"
HIDDEN = 1  # Among the verdicts of classify.
TIMEOUT_MS = 1500
# After a failure, so that a stuck daemon costs one wait and not one for each folder.
RETRY_AFTER_S = 10


class Daemon:
    """The answers for each folder, and the signals that outdate them."""

    def __init__(self) -> None:
        self.bus = Gio.bus_get_sync(Gio.BusType.SESSION, None)
        self.bus.set_exit_on_close(False)
        self.retry_at = 0.0
        self.drawing_thread = threading.get_ident()
        self.outdated: List[Optional[str]] = []  # Filled by the signal thread: a folder, or None for all of them.

    def listen(self) -> None:
        def on_signal(_bus: object, _sender: str, _path: str, _interface: str, member: str, args: GLib.Variant) -> None:
            self.outdate(args[0] if member == "directoryChanged" else None)

        def on_owner(*_: object) -> None:
            self.retry_at = 0
            self.outdate(None)

        flags = Gio.DBusSignalFlags.NONE
        bus_name = "org.freedesktop.DBus"
        self.bus.signal_subscribe(NAME, NAME, None, OBJECT, None, flags, on_signal)
        self.bus.signal_subscribe(bus_name, bus_name, "NameOwnerChanged", None, NAME, flags, on_owner)
        context = GLib.MainContext.default()

        def dispatch() -> None:
            while True:
                context.iteration(True)

        threading.Thread(target=dispatch, daemon=True).start()

    def outdate(self, folder: Optional[str]) -> None:
        self.outdated.append(folder)
        # ranger sleeps in getch(), and takes this for a reason to draw.
        signal.pthread_kill(self.drawing_thread, signal.SIGWINCH)

    def hidden_in(self, directory: Directory) -> Optional[Set[str]]:
        """The paths of the folder's hidden entries, or None with no daemon."""
        entries = frozenset(entry.path + "/" * entry.is_directory for entry in directory.files_all)
        known = getattr(directory, "tde_answers", None)
        if known and known[0] == entries:
            hidden: Set[str] = known[1]
            return hidden
        if time.monotonic() < self.retry_at:
            return None
        try:
            hidden = self.ask_about(directory.files_all)
        except GLib.Error:
            self.retry_at = time.monotonic() + RETRY_AFTER_S
            return None
        directory.tde_answers = (entries, hidden)
        return hidden

    def ask_about(self, entries: List[FileSystemObject]) -> Set[str]:
        links = [entry.path for entry in entries if entry.is_link and entry.is_directory]
        paths = [entry.path + "/" * entry.is_directory for entry in entries] + links
        is_hidden = dict(zip(paths, self.call("areHiddenBytes", paths)))
        # A link to a folder is a folder to the rules and a file to git. Mostly that comes to the same.
        unsure = [link for link in links if is_hidden[link] != is_hidden[link + "/"]]
        if unsure:
            for link, verdicts in zip(unsure, self.call("classify", ["/"], [link[1:] for link in unsure])):
                is_hidden[link] = is_hidden[link + "/"] = (verdicts >> 4 & 3) == HIDDEN
        return {path.rstrip("/") for path, answer in is_hidden.items() if answer}

    def call(self, method: str, *lists: List[str]) -> bytes:
        args = GLib.Variant.new_tuple(*map(pack, lists))
        reply = self.bus.call_sync(NAME, OBJECT, NAME, method, args, None, Gio.DBusCallFlags.NONE, TIMEOUT_MS, None)
        return bytes(reply.get_child_value(0).get_data_as_bytes().get_data())


def pack(paths: List[str]) -> GLib.Variant:
    packed = GLib.Bytes(b"".join(os.fsencode(path) + b"\0" for path in paths))
    return GLib.Variant.new_from_bytes(GLib.VariantType("ay"), packed, True)


def steps_to(path: str, folder: str) -> Iterator[str]:
    """The path, and the folders that lie between `folder` and it. There are some under :flat."""
    while len(path) > len(folder):
        yield path
        path = os.path.dirname(path)


def is_listed_by(directory: Directory, folder: str) -> bool:
    """Whether the entries of a folder that a signal names are in this listing."""
    # D-Bus could not carry a part of the name, so it may be any folder.
    if "\ufffd" in folder:
        return True
    path = os.fsencode(directory.path).decode(errors="replace")
    return folder == path or bool(directory.flat) and folder.startswith(os.path.join(path, ""))


class WithoutHiddenFilter:
    """A folder's settings, as if hidden_filter were empty."""

    hidden_filter = ""

    def __init__(self, settings: object) -> None:
        self.settings = settings

    def __getattr__(self, name: str) -> Any:
        return getattr(self.settings, name)


def install(daemon: Daemon) -> None:
    own_refilter, own_redraw = Directory.refilter, UI.redraw

    def refilter(directory: Directory) -> None:
        settings, filters = directory.settings, directory.filter_stack
        hidden = None if settings.show_hidden or not directory.files_all else daemon.hidden_in(directory)
        if hidden is not None:
            directory.settings = WithoutHiddenFilter(settings)
            avoids = hidden.isdisjoint
            directory.filter_stack = filters + [lambda entry: avoids(steps_to(entry.path, directory.path))]
        try:
            own_refilter(directory)
        finally:
            directory.settings, directory.filter_stack = settings, filters

    def redraw(ui: UI) -> None:
        outdated = {daemon.outdated.pop() for _ in range(len(daemon.outdated))}
        for directory in list(ui.fm.directories.values()) if outdated else []:
            if any(folder is None or is_listed_by(directory, folder) for folder in outdated):
                directory.tde_answers = None
                # Sorting filters again, and happens only when the folder is next drawn.
                directory.request_resort()
        own_redraw(ui)

    Directory.refilter, UI.redraw = refilter, redraw
    daemon.listen()


def hook_init(fm: Any, previous: Callable[[Any], object] = ranger.api.hook_init) -> object:
    try:
        if os.environ.get("TDE_HIDDEN_TERMINAL_DISABLE", "") in ("", "0"):
            install(Daemon())
    except GLib.Error as error:
        fm.notify("tde_hidden: no session bus: " + error.message, bad=True)
    return previous(fm)


ranger.api.hook_init = hook_init
