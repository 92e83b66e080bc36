"""Looks at the windows on the screen, as a screen reader does. It evaluates each line of its input, and prints JSON."""
import json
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
    sys.exit("waited in vain, with these on the screen: %s" % [node.get_name() for node in nodes() if node.get_name()])


def names():
    return {node.get_name().split("\n")[0] for node in nodes() if node.get_name()}


def shows(present, absent):
    return until(lambda: (lambda now: now >= set(present) and now.isdisjoint(absent))(names()))


def find(name, role=None):
    return until(lambda: [node for node in nodes() if node.get_name() == name and role in (None, node.get_role_name())])[0]


def press(name, role=None):
    return find(name, role).get_action_iface().do_action(0)


def press_shown(name):
    """For a name that a menu which is closed has too."""
    showing = Atspi.StateType.SHOWING
    found = until(lambda: [node for node in nodes() if node.get_name() == name and node.get_state_set().contains(showing)])
    return found[0].get_action_iface().do_action(0)


for line in sys.stdin:
    print(json.dumps(eval(line)), flush=True)
