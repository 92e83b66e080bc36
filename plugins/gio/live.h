/* Has a file manager's open windows follow a change of the answers. From any thread. */
#pragma once

#include "change.h"
#include "listing.h"

/* Call it first. `attach` is called whenever the program may be about to show a folder. Both run in the main thread. */
void       tde_live_init        (void            (*attach) (void),
                                 TdeRefresh        refresh);
/* The verdict that the program is about to be given. `listing` is made if it is NULL, and is the caller's to free.
 * `is_whole` says that all files of the folder will be asked about. */
TdeVerdict tde_live_get_verdict (TdeListing      **listing,
                                 const char       *path,
                                 gboolean          is_whole);
void       tde_live_add_listing (GFileEnumerator  *enumerator,
                                 const char       *folder);
/* The folder is followed for as long as the monitor lives. */
void       tde_live_add_monitor (GFileMonitor     *monitor,
                                 const char       *folder);
