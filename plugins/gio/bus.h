/* Method calls on the session bus, made wholly in the caller's thread.
 *
 * A GDBusConnection would change its host: it starts a thread that a forked child waits for in
 * vain, it makes the process ignore SIGPIPE, and its handshake with a stopped bus has no timeout.
 * So GLib only encodes the messages here, and they travel over a plain socket.
 */
#pragma once

#include <gio/gio.h>

typedef struct _TdeConnection TdeConnection;

/* Returns the connection on which the reply will come, which is the caller's until it is received
 * or freed. `deadline` is in g_get_monotonic_time()'s terms. `error` must not be NULL. */
TdeConnection *tde_bus_send            (GDBusMessage   *call,
                                        gint64          deadline,
                                        GError        **error);
/* Takes the connection back. The reply may be an error message. */
GDBusMessage  *tde_bus_receive         (TdeConnection  *connection,
                                        gint64          deadline,
                                        GError        **error);
/* TRUE, once, when the reply to a call that timed out has come after all. It does not wait. */
gboolean       tde_bus_take_late_reply (void);

/* FALSE after a fork, or if the host has closed the socket. It can then only be freed. */
gboolean       tde_connection_is_ours  (const TdeConnection *self);
void           tde_connection_free     (TdeConnection       *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TdeConnection, tde_connection_free)
