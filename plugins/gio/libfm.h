/* PCManFM lists folders by itself, through libfm, whose views take a filter. For the main thread. */
#pragma once

#include <gio/gio.h>

/* Call it once the program has a folder open. `is_hidden` is asked about each local file. */
void     tde_libfm_hook     (gboolean (*is_hidden) (const char *path));
/* FALSE if there is no such view. */
gboolean tde_libfm_refilter (void);
