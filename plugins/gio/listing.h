/* The daemon's answers for one listing of a folder, or one query on a file. Nothing is kept from
 * one listing to the next, so a reload is always fresh. For one thread at a time, as a GFileEnumerator is.
 */
#pragma once

#include "../common/daemon.h"

#include <gio/gio.h>
#include <string.h>

typedef struct _TdeListing TdeListing;

/* `folder` is absolute. `is_whole` says that all its files will be asked about. */
TdeListing *tde_listing_new         (const char *folder,
                                     gboolean    is_whole);
void        tde_listing_free        (TdeListing *self);
const char *tde_listing_get_folder  (TdeListing *self);
TdeVerdict  tde_listing_get_verdict (TdeListing *self,
                                     const char *name);
/* Whether the folder's .hidden has this line, read as GIO reads it. */
gboolean    tde_listing_is_in_dot_hidden (TdeListing *self,
                                          const char *name);
