/* Has open windows follow a change of the answers, through the monitors of their folders. */
#pragma once

#include "listing.h"

/* For each answer that the program is given. From any thread. */
void tde_live_note        (const char   *folder,
                           const char   *name,
                           TdeVerdict    verdict);
/* For each enumerator. From any thread. */
void tde_live_add_listing (GFileEnumerator *enumerator,
                           const char      *folder);
/* For each monitor of a folder. Only one that `follows` gets events. From any thread. */
void tde_live_add_monitor (GFileMonitor *monitor,
                           const char   *folder,
                           gboolean      follows);
