/* Adds steps to the public methods of GIO's local files. Without them, the module still hides. */
#pragma once

#include <gio/gio.h>

void     tde_local_file_hook       (void);
/* Whether this thread is in a listing, and not in a query on one file. */
gboolean tde_local_file_is_listing (void);
