/* Finds the session bus where GLib would, but never runs dbus-launch, which might start one. */
#pragma once

/* A non-blocking socket, or -1. It does not wait. */
int tde_connect_to_session_bus (void);
