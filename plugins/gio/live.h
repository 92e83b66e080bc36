/* Has a file manager's open windows follow a change of the answers. From any thread. */
#pragma once

#include "listing.h"

/* The verdict that the program is about to be given. `listing` is made if it is NULL, and is the caller's to free. */
TdeVerdict tde_live_get_verdict (TdeListing      **listing,
                                 const char       *path);
void       tde_live_add_listing (GFileEnumerator  *enumerator,
                                 const char       *folder);
/* The folder is followed for as long as the monitor lives. */
void       tde_live_add_monitor (GFileMonitor     *monitor,
                                 const char       *folder);
