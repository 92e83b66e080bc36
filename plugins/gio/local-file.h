/* Adds steps to the public methods of GIO's local files. Without them, the module still hides. */
#pragma once

#include <gio/gio.h>

/* `is_hidden` is for libfm. */
void     tde_local_file_hook       (gboolean (*is_hidden) (const char *path));
/* Whether this thread is in a listing, and not in a query on one file. */
gboolean tde_local_file_is_listing (void);
