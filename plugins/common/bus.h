/* A connection to the session bus, used wholly in the caller's thread.
 *
 * GLib's or Qt's own would change the host: it starts a thread that a forked child waits for in
 * vain, it may make the process ignore SIGPIPE, and its handshake with a stopped bus has no timeout.
 */
#pragma once

#include "message.h"

typedef struct _TdeConnection TdeConnection;

typedef struct
{
  int64_t deadline; /* in tde_now()'s terms */
  int cancel_fd;    /* ends the wait when it can be read; or -1 */
} TdeWait;

#define TDE_NO_WAIT ((TdeWait){ 0, -1 })

/* In milliseconds. */
int64_t        tde_now                 (void);

/* NULL if there is no bus. It waits for nothing, which saves the first call a round trip. */
TdeConnection *tde_connection_open     (void);
void           tde_connection_free     (TdeConnection       *self);
/* False after a fork, or if the host has closed the socket. It can then only be freed. */
bool           tde_connection_is_ours  (const TdeConnection *self);
bool           tde_connection_has      (const TdeConnection *self,
                                        short                poll_event);
int            tde_connection_get_fd   (const TdeConnection *self);
/* That of the call that was sent last. */
uint32_t       tde_connection_get_serial (const TdeConnection *self);

/* These give 0 or an errno. After a failure to send, the connection can only be freed. */
int            tde_connection_send     (TdeConnection       *self,
                                        const TdeCall       *call,
                                        TdeWait              wait);
/* The message is valid until the next one is received. */
int            tde_connection_receive  (TdeConnection       *self,
                                        TdeMessage          *message,
                                        TdeWait              wait);
