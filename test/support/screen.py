"""Looks at the windows on the screen, as a screen reader does. It evaluates each line of its input, and prints JSON."""
import hashlib
import json
import os
import re
import sys
import time

import gi

gi.require_version("Atspi", "2.0")
from gi.repository import Atspi, GLib  # noqa: E402


def walk(node):
    yield node
    for i in range(node.get_child_count()):
        child = node.get_child_at_index(i)
        if child is not None:
            yield from walk(child)


def nodes():
    while GLib.MainContext.default().iteration(False):
        pass
    desktop = Atspi.get_desktop(0)
    desktop.clear_cache()
    return list(walk(desktop))


def until(condition):
    """Its first value that is true. A window may change while it is read."""
    deadline = time.monotonic() + 25
    while time.monotonic() < deadline:
        try:
            found = condition()
            if found:
                return found
        except GLib.Error:
            pass
        time.sleep(0.05)
    sys.exit("%s waited in vain, with these on the screen: %s" % (line, sorted(names())))


def name_of(node):
    """Without the kind of file, which some file managers add."""
    return re.sub(r"(?s)\n.*|\. (File|Folder)$", "", node.get_name() or "")


def names():
    return {name_of(node) for node in nodes()} - {""}


def shows(present, absent):
    return until(lambda: (lambda now: now >= set(present) and now.isdisjoint(absent))(names()))


def role_of(node):
    """By the names of the oldest release that is tested."""
    return {"button": "push button", "switch": "check box"}.get(node.get_role_name(), node.get_role_name())


def find(name, role=None):
    return until(lambda: [node for node in nodes() if node.get_name() == name and role in (None, role_of(node))])[0]


def press(name, role=None):
    return find(name, role).get_action_iface().do_action(0)


def press_shown(name):
    """For a name that a menu which is closed has too."""
    showing = Atspi.StateType.SHOWING
    found = until(lambda: [node for node in nodes() if node.get_name() == name and node.get_state_set().contains(showing)])
    return found[0].get_action_iface().do_action(0)


def box_of(node):
    """From its window's corner. Qt gets that wrong, and GTK 4 knows no place on the screen."""
    if node.get_application().get_toolkit_name() != "Qt":
        return Atspi.Component.get_extents(node, Atspi.CoordType.WINDOW)
    window = next(part for part in nodes() if part.get_role_name() == "frame")
    box, corner = (Atspi.Component.get_extents(part, Atspi.CoordType.SCREEN) for part in (node, window))
    box.x -= corner.x
    box.y -= corner.y
    return box


def place_of(name):
    """A place to click on the thing of that name, from its window's corner."""

    def placed():
        for node in nodes():
            if name_of(node) == name and "Component" in node.get_interfaces():
                box = box_of(node)
                if box.width > 0:
                    # Where Dolphin has no icon theme, only the text below an icon takes a click.
                    is_icon = node.get_application().get_name().lower() == "dolphin" and box.height > 60
                    return [box.x + min(box.width // 2, 140), box.y + (box.height - 14 if is_icon else box.height // 2)]

    return until(placed)


def corner_of_view():
    """The upper left corner of the view of files, from its window's corner. Where that has no size, it is beside the side pane."""
    panes = until(lambda: [node for node in nodes() if node.get_role_name() == "scroll pane"])
    box = max((Atspi.Component.get_extents(pane, Atspi.CoordType.WINDOW) for pane in panes), key=lambda box: box.width * box.height)
    return [box.x + (box.width if box.width < 250 else 0), box.y]


def picture():
    """A digest of the screen's pixels, once they have been still for a while. For windows that no screen reader can read."""
    gi.require_version("Gdk", "3.0")
    from gi.repository import Gdk

    root = Gdk.get_default_root_window()
    digests = []

    def is_still():
        pixels = Gdk.pixbuf_get_from_window(root, 0, 0, root.get_width(), root.get_height()).get_pixels()
        digests.append(hashlib.sha256(pixels).hexdigest())
        return digests[-8:] == [digests[-1]] * 8

    until(is_still)
    return digests[-1]


def exists(path):
    return until(lambda: os.path.exists(path))


for line in sys.stdin:
    print(json.dumps(eval(line)), flush=True)
