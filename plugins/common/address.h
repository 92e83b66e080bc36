/* Finds the session bus where GLib would, but never runs dbus-launch, which might start one. */
#pragma once

#include <stdbool.h>

/* A non-blocking socket, or -1. It does not wait. */
int tde_connect_to_session_bus (void);
/* A Unix socket with these SOCK_ flags, or -1. */
int tde_connect_to_socket      (const char *name,
                                bool        is_abstract,
                                int         flags);
