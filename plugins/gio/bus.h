/* Method calls on the session bus, made wholly in the caller's thread.
 *
 * A GDBusConnection would change its host: it starts a thread that a forked child waits for in
 * vain, it makes the process ignore SIGPIPE, and its handshake with a stopped bus has no timeout.
 * So GLib only encodes the messages here, and they travel over a plain socket.
 */
#pragma once

#include <gio/gio.h>

/* The reply, which may be an error message. `deadline` is in g_get_monotonic_time()'s terms, and
 * covers connecting too. `error` must not be NULL. */
GDBusMessage *tde_bus_call (GDBusMessage  *call,
                            gint64         deadline,
                            GError       **error);

/* TRUE, once, when the reply to a call that timed out has come after all. It does not wait. */
gboolean      tde_bus_take_late_reply (void);
