/* The daemon's answer for one file. For any thread. */
#pragma once

#include "../common/daemon.h"

#include <gio/gio.h>

/* tde_daemon_classify(), which the thread's current GCancellable ends. */
gboolean tde_classify      (TdeQuestion *question,
                            guint8      *answers);
/* FALSE if there is no answer. */
gboolean tde_single_ask    (const char  *folder,
                            const char  *name,
                            guint8      *answer);
/* For whoever knows that the answers have changed. */
void     tde_single_forget (void);
