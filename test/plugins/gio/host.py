"""A GLib program for the tests to steer. It evaluates each line of its input, and prints the value as JSON.

Names are bytes, written as Latin-1.
"""
import ctypes
import gc
import json
import os
import stat
import sys
import threading
import time
import warnings

from gi.repository import Gio, GLib

ASKING = "standard::name,standard::is-hidden"


def file_at(path):
    return Gio.File.new_for_path(os.fsdecode(path.encode("latin-1")))


def name_of(info):
    return os.fsencode(info.get_name()).decode("latin-1")


def is_hidden(info):
    return info.get_attribute_boolean("standard::is-hidden")


def entries(folder, attributes=ASKING, flags=0):
    return file_at(folder).enumerate_children(attributes, Gio.FileQueryInfoFlags(flags), None)


def hidden_in(*args):
    return sorted(name_of(info) for info in entries(*args) if is_hidden(info))


def query(path, attributes=ASKING, flags=0):
    return file_at(path).query_info(attributes, Gio.FileQueryInfoFlags(flags), None)


def hidden_one_by_one(folder, *args):
    names = [name.decode("latin-1") for name in os.listdir(folder.encode("latin-1"))]
    return sorted(name for name in names if is_hidden(query(folder + "/" + name, *args)))


def hidden_while_changing(folder, created, removed):
    """Each listed name with its answer. After the second, files are made and removed."""
    found = {}
    for info in entries(folder):
        found[name_of(info)] = is_hidden(info)
        if len(found) == 2:
            for name in os.listdir(folder)[slice(*removed)]:
                os.remove(os.path.join(folder, name))
            for i in range(created):
                open(os.path.join(folder, "new%d.%s" % (i, "bak" if i % 2 else "txt")), "w").close()
    return found


def hidden_around(folder, interruption):
    """After the second file, `interruption` gets a function that ends the listing and gives its hidden names."""
    infos = iter(entries(folder))
    first = [next(infos), next(infos)]
    return interruption(lambda: sorted(name_of(info) for info in [*first, *infos] if is_hidden(info)))


def in_threads(count, work):
    results = []
    threads = [threading.Thread(target=lambda: results.append(work())) for _ in range(count)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    return results


def on_both_sides_of_a_fork(in_child, in_parent):
    reader, writer = os.pipe()
    # Python 3.12 warns of a fork beside other threads, which is the very thing to be tried.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        pid = os.fork()
    if pid == 0:
        os.write(writer, json.dumps(in_child()).encode())
        os._exit(0)
    os.close(writer)
    own = in_parent()
    with os.fdopen(reader) as pipe:
        results = [json.load(pipe), own]
    os.waitpid(pid, 0)
    return results


def is_socket(fd):
    try:
        return stat.S_ISSOCK(os.fstat(fd).st_mode)
    except OSError:  # Another thread has closed it meanwhile.
        return False


def sockets():
    return [fd for fd in map(int, os.listdir("/proc/self/fd")) if fd > 2 and is_socket(fd)]


def growth(rounds, work):
    """How many more bytes and descriptors are held afterwards. It needs AddressSanitizer."""

    def held_after(count):
        for _ in range(count):
            work()
        gc.collect()
        return allocated_bytes(), len(os.listdir("/proc/self/fd"))

    allocated_bytes = ctypes.CDLL(None).__sanitizer_get_current_allocated_bytes
    return [after - before for before, after in zip(held_after(10), held_after(rounds))]


monitors = []
seen = []


def monitor(folder):
    def note(_monitor, file, _other, kind):
        if kind.value_nick in ("created", "deleted", "attribute-changed") and not file.get_basename().startswith(".hidden"):
            seen.append("%s %s" % (kind.value_nick, file.get_basename()))

    monitors.append(file_at(folder).monitor_directory(Gio.FileMonitorFlags.WATCH_MOVES, None))
    monitors[-1].connect("changed", note)


listings = []


def begin_listing(folder):
    listings.append(entries(folder))
    return len(list(iter(listings[-1].next_file, None)))


def settle():
    while GLib.MainContext.default().iteration(False):
        pass


def events(count):
    """Waits for so many, and gives all that have come."""
    while len(seen) < count:
        GLib.MainContext.default().iteration(True)
    settle()
    return sorted(seen.pop() for _ in list(seen))


def come_and_go(folder):
    path = "%s/%0200d" % (folder, time.monotonic_ns())
    open(path, "w").close()
    query(path)
    os.remove(path)
    events(2)


def next_wake_up():
    """Whether the main loop has anything to do now, and in how many milliseconds it will."""
    context = GLib.MainContext.default()
    context.acquire()
    pending = context.pending()
    timeout, polled = ctypes.c_int(), (ctypes.c_int * 64)()
    glib = ctypes.CDLL("libglib-2.0.so.0")
    glib.g_main_context_default.restype = ctypes.c_void_p
    context.prepare()
    glib.g_main_context_query(ctypes.c_void_p(glib.g_main_context_default()), 2**31 - 1, ctypes.byref(timeout), polled, 32)
    return [pending, timeout.value]


def once_waiting(work):
    """Runs `work` in a thread, and cancels it once that waits for the daemon."""
    cancellable = Gio.Cancellable()

    def attempt():
        try:
            work(cancellable)
        except GLib.Error:
            pass

    thread = threading.Thread(target=attempt)
    thread.start()
    until(sockets)
    cancellable.cancel()
    thread.join()
    return True


def cancelled_listing(folder):
    return once_waiting(entries(folder).next_file)


def cancelled_query(path):
    return once_waiting(lambda cancellable: file_at(path).query_info(ASKING, 0, cancellable))


def until(condition):
    while not condition():
        time.sleep(0.05)
    return True


for line in sys.stdin:
    print(json.dumps(eval(line)), flush=True)
